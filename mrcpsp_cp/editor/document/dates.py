"""Where a plan's dates lie on the chart."""

from fractions import Fraction

from mrcpsp_cp.plans.origin import Origin
from mrcpsp_cp.plans.parts import Moment, Placed
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses
from mrcpsp_cp.plans.timeline.calendars import Calendars
from mrcpsp_cp.report.gantt.axis import Axis, position


def axis_of(plan: Plan, origin: Origin | None) -> Axis:
    """The chart's axis. Without dates it counts the plan's own unit, and not periods."""
    working = Calendars(plan, Losses()).default
    calendar = origin.instance.calendar if origin else plan.units.calendar
    unit = plan.units.default
    period = Fraction(1)
    if origin and not calendar:
        period = Fraction(origin.period, plan.units.minutes[unit])
    return Axis(calendar, working, unit, period)


def on_the_chart(plan: Plan, placed: Placed) -> tuple[float, float]:
    unit = plan.units.minutes[plan.units.default]

    def at(moment: Moment) -> float:
        return moment / unit if isinstance(moment, int) else position(moment)

    return at(placed.start), at(placed.finish)


def has_moved(old: Placed | None, new: Placed) -> bool:
    """Whether a task has other dates. It has not if the plan has just got a first day."""
    return old is not None and type(old.start) is type(new.start) and old[1:3] != new[1:3]
