"""Instances and schedules, with the builder and the checker. No solver is imported."""

from mrcpsp_cp.problem.activity import Activity, Estimates, Mode, PartDemand
from mrcpsp_cp.problem.builder import Builder
from mrcpsp_cp.problem.checker import check
from mrcpsp_cp.problem.errors import InputError, InputWarning
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.objectives.names import Objective
from mrcpsp_cp.problem.placement import Member, Placement, Placements, Team
from mrcpsp_cp.problem.project import Project
from mrcpsp_cp.problem.rules.links import Link, LinkType
from mrcpsp_cp.problem.rules.resources import CapacitySpan, Resource, ResourceKind
from mrcpsp_cp.problem.schedule import Schedule
from mrcpsp_cp.problem.status import Status
from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.unit import Unit
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar
