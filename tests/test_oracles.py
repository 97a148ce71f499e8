"""The exhaustive searches find a schedule however late it must end, whatever the product says."""

from datetime import date, timedelta

import pytest

from mrcpsp_cp import (
    Activity,
    Calendar,
    CapacitySpan,
    Instance,
    Link,
    Mode,
    Project,
    Resource,
    WorkCalendar,
)
from tests import oracle, oracle_by_conflicts

MONDAY = date(2027, 3, 1)
MONDAYS = WorkCalendar.of("Mon")
TEN_MONDAYS = tuple(MONDAY + timedelta(weeks=week) for week in range(10))


def plan(*, mode=None, task=None, crew=None, link=None, **others):
    """Two tasks of two periods that share a crew, so that it takes four if nothing is added."""
    modes = (Mode(2, {0: 1}, **mode or {}),)
    return Instance(
        (Activity("a", modes), Activity("b", modes, **task or {})),
        (Resource("Crew", 1, **crew or {}),),
        (Link(0, 1, **link),) if link else (),
        **{"calendar": Calendar(MONDAY)} | others,
    )


LATE = {
    "release": (plan(task={"release": 60}), 62),
    "project's release": (plan(projects=(Project(release=60),)), 64),
    "pin": (plan(task={"pin": 60}), 62),
    "capacity": (plan(crew={"spans": (CapacitySpan(0, 60, 0),)}), 64),
    "break": (plan(crew={"breaks": ((0, 60),)}), 64),
    "workdays": (plan(crew={"workdays": (4,)}), 20),
    "holidays": (
        plan(crew={"workdays": (0,)}, calendar=Calendar(MONDAY, holidays=TEN_MONDAYS)),
        56,
    ),
    "task's calendar": (plan(mode={"calendar": MONDAYS}), 16),
    "its holidays": (plan(mode={"calendar": WorkCalendar.of("Mon", TEN_MONDAYS)}), 66),
    "lag": (plan(link={"lag": 60}), 64),
    "lag's calendar": (plan(link={"lag": 12, "calendar": MONDAYS}), 63),
    "maximal lag": (plan(link={"type": "SS", "lag": -70, "max_lag": -60}), 62),
}


@pytest.mark.parametrize("search", [oracle, oracle_by_conflicts], ids=["plain", "by conflicts"])
@pytest.mark.parametrize("cause", LATE)
def test_the_optimum_is_found_though_the_products_horizon_is_too_short(search, cause, monkeypatch):
    instance, makespan = LATE[cause]
    monkeypatch.setitem(vars(instance), "horizon", 0)
    assert oracle.sure_horizon(instance) >= makespan
    assert search.optimum(instance) == (makespan, makespan)
