"""Instances, schedules and results, with the builder and the checker. No solver is imported."""

from mrcpsp_cp.problem.activity import Activity, Estimates, Mode
from mrcpsp_cp.problem.builder import Builder
from mrcpsp_cp.problem.calendar import Calendar
from mrcpsp_cp.problem.checker import check
from mrcpsp_cp.problem.errors import InputError, InputWarning
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.link import Link, LinkType
from mrcpsp_cp.problem.objective import Objective
from mrcpsp_cp.problem.people import Member, Team
from mrcpsp_cp.problem.project import Project
from mrcpsp_cp.problem.resource import CapacitySpan, Resource
from mrcpsp_cp.problem.result import Progress, Status
from mrcpsp_cp.problem.schedule import Placement, Placements, Schedule
from mrcpsp_cp.problem.unit import Unit
from mrcpsp_cp.problem.work_calendar import WorkCalendar
