"""Every rule, in the order in which the checker applies them."""

from mrcpsp_cp.problem.rules.base import Rule
from mrcpsp_cp.problem.rules.calendars import Calendars
from mrcpsp_cp.problem.rules.capacities import Capacities
from mrcpsp_cp.problem.rules.dates import Dates
from mrcpsp_cp.problem.rules.links import Links
from mrcpsp_cp.problem.rules.modes import Modes
from mrcpsp_cp.problem.rules.skills import Skills

RULES: tuple[type[Rule], ...] = Modes, Skills, Calendars, Dates, Links, Capacities
