"""The status date that an option or a program gives a plan."""

from mrcpsp_cp.plans.conversion.instance import silently_converted
from mrcpsp_cp.plans.origin import origin_in
from mrcpsp_cp.plans.parts import When
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.settings import time_typed


def status_date_of(plan: Plan, text: str) -> When:
    """A plain number counts periods, as it does for a table."""
    if not text.strip().isdecimal():
        return time_typed(plan, text)
    return origin_in(silently_converted(plan)).moment(int(text))
