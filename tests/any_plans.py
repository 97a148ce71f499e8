"""Hypothesis's strategies for any plan at all, whether or not it could be scheduled."""

from datetime import date, datetime
from decimal import Decimal

from hypothesis import strategies as st

from mrcpsp_cp import Calendar, Estimates, LinkType, Objective, ResourceKind, WorkCalendar
from mrcpsp_cp.choices import Excess
from mrcpsp_cp.plans.contents import OutOfTurn, Part, ToolFile
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.plans.parts import (
    UNLIMITED,
    Assignment,
    Availability,
    DateLimit,
    Placed,
    PlanLink,
    PlanResource,
    Role,
    Task,
    TaskMode,
    TaskProgress,
)
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.ways_out import Way


def few(elements, most=2):
    return st.lists(elements, max_size=most)


def maybe(strategy):
    return st.none() | strategy


def tuple_of(elements):
    return few(elements).map(tuple)


# Text that looks like a number or a date must stay text, and midnight must stay a time.
texts = st.text(max_size=4) | st.sampled_from(["1.10", "2027-03-01", "=1+1", "Ünï\n✓"])
yes = st.booleans()
keys = st.integers(-3, 10**10)
minutes = st.integers(0, 10**6)
days = st.dates(date(1900, 1, 1), date(2200, 1, 1))
moments = st.datetimes(datetime(1900, 1, 1), datetime(2200, 1, 1)) | st.just(datetime(2027, 3, 1))
whens = minutes | days | moments
amounts = st.decimals(0, 10**6, places=3) | st.sampled_from([UNLIMITED, Decimal("1.10")])
cells = st.dictionaries(texts, texts | st.decimals(-9, 9, places=2) | days | moments, max_size=2)
hours = st.sampled_from([((480, 720), (780, 1020)), ((0, 1440),), ((360, 840),)])
messages = st.builds(Message, texts, texts, maybe(st.sampled_from(Way)), tuple_of(texts))

work_calendars = st.builds(
    WorkCalendar,
    texts,
    st.tuples(hours, *[hours | st.just(())] * 6),
    tuple_of(st.tuples(days, hours | st.just(()))),
)
calendars = st.builds(
    Calendar,
    days,
    st.sampled_from([(0, 1, 2, 3, 4), (0, 3)]),
    tuple_of(days.filter(lambda day: day.weekday() != 5)),
    st.sampled_from([1, 4]),
    hours,
    st.sampled_from([(), (date(2027, 3, 6),)]),
)
modes = st.builds(
    TaskMode,
    maybe(minutes),
    few(st.builds(Assignment, keys, amounts, maybe(st.tuples(minutes, minutes)))),
    texts,
    yes,
    maybe(st.builds(Estimates, *[st.floats(0, 10**6)] * 3)),
    st.dictionaries(texts, st.integers(0, 9), max_size=2),
    cells,
    maybe(minutes),
)
progress = st.builds(
    TaskProgress,
    yes,
    maybe(whens),
    minutes,
    minutes,
    maybe(whens),
    maybe(whens),
    maybe(st.floats(0, 100)),
    yes,
)
tasks = st.builds(
    Task,
    key=keys,
    id=texts,
    name=texts,
    modes=few(modes),
    project=texts,
    parent=maybe(keys),
    sections=tuple_of(texts),
    calendar=maybe(work_calendars),
    limits=few(st.tuples(st.sampled_from(DateLimit), whens)),
    target=maybe(whens),
    weight=minutes,
    priority=keys,
    start=maybe(moments),
    finish=maybe(moments),
    progress=maybe(progress),
    as_late_as_possible=yes,
    ignores_resource_calendars=yes,
    is_start_milestone=yes,
    is_delayed=yes,
    columns=cells,
)
links = st.builds(
    PlanLink,
    keys,
    keys,
    st.sampled_from(LinkType),
    keys,
    maybe(keys),
    yes,
    texts,
    maybe(work_calendars),
)
resources = st.builds(
    PlanResource,
    key=keys,
    name=texts,
    capacity=maybe(amounts),
    kind=st.sampled_from(ResourceKind),
    availability=few(st.builds(Availability, whens, maybe(whens), amounts)),
    breaks=few(st.tuples(whens, maybe(whens))),
    workdays=maybe(tuple_of(st.integers(0, 6))),
    calendar=maybe(work_calendars),
    place=texts,
    is_levelled=yes,
    is_capacity_meant=yes,
    skills=tuple_of(texts),
    is_listed=yes,
    role=st.sampled_from(Role),
    efficiency=amounts,
    columns=cells,
)
goals = st.builds(
    Goal,
    maybe(st.sampled_from(Objective)),
    maybe(texts),
    maybe(st.decimals(0, 999, places=2)),
    maybe(days | moments | st.sampled_from(["30", "6 weeks"])),
    yes,
)
placed = st.builds(
    Placed,
    st.integers(0, 3),
    minutes | moments,
    minutes | moments,
    st.dictionaries(texts, few(texts), max_size=2),
)
TERMS = {
    "start": maybe(moments),
    "must_finish": maybe(moments),
    "status_date": maybe(whens),
    "status_date_binds": yes,
    "is_lenient": yes,
    "dates_beat_links": yes,
    "out_of_turn": st.sampled_from(OutOfTurn),
}


def _plans(parts):
    return st.builds(
        Plan,
        tasks=few(tasks),
        links=few(links),
        resources=few(resources),
        name=texts,
        units=st.builds(
            Units,
            maybe(calendars),
            st.sampled_from([480, 600]),
            st.sampled_from(["day", "hour"]),
            st.sampled_from([480, 60]),
            yes,
        ),
        calendar=maybe(work_calendars),
        finish=maybe(moments),
        status_as_given=maybe(texts),
        goal=goals,
        over_capacity=maybe(st.sampled_from(Excess)),
        dates=st.dictionaries(keys, placed, max_size=2),
        columns=few(texts),
        parts=parts,
        is_edited=yes,
        place=texts,
        file=maybe(
            st.builds(ToolFile, texts, st.binary(max_size=9), st.integers(0, 3), maybe(keys))
        ),
        notes=few(messages),
        warnings=few(messages),
        **TERMS,
    )


_shared = st.dictionaries(keys, st.builds(PlanResource, keys, texts, amounts), max_size=1)
_sources = maybe(_plans(st.just([])))
plans = _plans(
    few(
        st.builds(
            Part, tuple_of(texts), _sources, keys, _shared, goals, maybe(work_calendars), **TERMS
        ),
        most=1,
    )
)
