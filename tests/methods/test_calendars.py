"""Tasks and lags with calendars of their own. Period 0 is Monday 1 March 2027."""

from dataclasses import replace
from datetime import date

import pytest

from mrcpsp_cp import (
    Builder,
    Calendar,
    InputError,
    Schedule,
    WorkCalendar,
    check,
    find_conflict,
    read,
    solve,
    write,
)
from mrcpsp_cp.choices import Method
from tests import oracle
from tests.plans import prove
from tests.random_plans import random_instance
from tests.round_trips import differences

MONDAY = date(2027, 3, 1)
EVERY_DAY = Calendar(MONDAY, tuple(range(7)))
BACK_ENDS = [{}, {"backend": "cpmpy"}, {"solver": "highs"}, {"form": "time-indexed"}]


def spans(result):
    return [(row["start"], row["finish"]) for row in result.rows()]


def pair(first, second, *link, **lag):
    """Each task is a duration and its calendar."""
    builder = Builder(calendar=EVERY_DAY)
    builder.activity("a", first[0], calendar=first[1]).activity("b", second[0], calendar=second[1])
    return builder.link("a", "b", *link, **lag).build()


@pytest.mark.parametrize("options", BACK_ENDS, ids=str)
@pytest.mark.parametrize(
    ("instance", "span"),
    [
        # Two days of curing pass over the weekend, and two working days do not.
        (pair((5, "Mon-Fri"), (1, "Mon-Fri"), "FS", 2), (7, 8)),
        (pair((5, "Mon-Fri"), (1, None), "FS", 2, calendar="Mon-Fri"), (9, 10)),
        # A lag that ends on Friday lets work start on Saturday.
        (pair((4, "Mon-Fri"), (1, None), "FS", 1, calendar="Mon-Fri"), (5, 6)),
        # A lead of one working day before Monday evening begins on Monday morning.
        (pair((6, "Mon-Fri"), (3, None), "FS", -1, calendar="Mon-Fri"), (7, 10)),
        # A finish that is due on Sunday is met on Friday.
        (pair((7, None), (2, "Mon-Fri"), "FF"), (3, 5)),
        (pair((5, None), (1, "Mon-Wed"), "FF", 1, calendar="Mon-Sat"), (2, 3)),
        # A milestone with a calendar waits for its next working day.
        (pair((5, None), (0, "Mon-Fri")), (7, 7)),
    ],
    ids=range(7),
)
def test_a_lag_counts_its_own_calendar(instance, span, options):
    result = prove(instance, **options)
    assert (result.status, spans(result)[1]) == ("optimal", span)


def test_a_short_friday_and_a_worked_saturday_count_their_hours():
    axis = Calendar(MONDAY, periods_per_day=2, extra_days=(date(2027, 3, 13),))
    week = WorkCalendar.of("Mon-Thu; Fri 8:00-12:00")
    site = replace(week, exceptions=((date(2027, 3, 13), axis.hours),))
    result = solve(Builder(calendar=axis).activity("a", 20, calendar=site).build())
    assert str(result.rows()[0]["finish_date"]) == "2027-03-13 17:00"


@pytest.mark.parametrize(
    ("text", "week"),
    [
        ("6 days", [((480, 720), (780, 1020))] * 6 + [()]),
        ("24/7", [((0, 1440),)] * 7),
        ("Sat-Sun 6-14", [()] * 5 + [((360, 840),)] * 2),
        ("Mon 22:00-6:00", [((1320, 1440),), ((0, 360),)] + [()] * 5),
        (
            "Mon, Tue 7:30-12 and 13-16, Wed 8 to 12",
            [((450, 720), (780, 960))] * 2 + [((480, 720),)] + [()] * 4,
        ),
    ],
)
def test_a_week_is_read_as_people_write_it(text, week):
    assert list(WorkCalendar.of(text).week) == week


def test_a_calendar_outside_the_axis_is_refused():
    with pytest.raises(InputError, match='"Mon-Sat" works Sat 8:00-12:00 13:00-17:00, which'):
        Builder(calendar=Calendar(MONDAY)).activity("a", 1, calendar="Mon-Sat").build()
    with pytest.raises(InputError, match="not whole periods of 480 minutes"):
        Builder(calendar=EVERY_DAY).activity("a", 1, calendar="Mon 8:00-12:00").build()
    with pytest.raises(InputError, match="needs the plan's first day"):
        Builder().activity("a", 1, calendar="Mon").build()


def test_the_checker_names_the_calendar():
    instance = pair((5, "Mon-Fri"), (1, "Mon-Fri"), "FS", 2, calendar="Mon-Fri")
    (on_sunday,) = check(instance, Schedule((0, 0), (0, 13)))
    assert on_sunday.endswith('when its calendar "Mon-Fri" is off')
    (too_soon,) = check(instance, Schedule((0, 0), (0, 8)))
    assert too_soon.endswith('the lag is 2 in the calendar "Mon-Fri"')


def with_calendars(count, seeds):
    instances = (random_instance(seed, count).firm for seed in range(seeds))
    return [instance for instance in instances if instance.calendars]


def test_the_checker_agrees_with_a_walk_through_the_periods():
    verdicts = set()
    for instance in with_calendars(2, 400):
        activities = tuple(replace(a, deadline=None) for a in instance.activities)
        free = replace(instance, activities=activities, objective="makespan", cost=None)
        free = free.without_resources()
        valid = list(oracle.schedules(free, 12))
        for starts in ((a, b) for a in range(9) for b in range(9)):
            schedule = Schedule((0, 0), starts)
            if schedule.makespan(free) <= 12 and free.links:
                verdicts.add(is_valid := not check(free, schedule))
                assert is_valid == ({j: (0, t) for j, t in enumerate(starts)} in valid), (
                    instance,
                    starts,
                )
    assert verdicts == {True, False}


def unhurried(instance):
    """Without the rules that leave a larger random plan no schedule."""
    return replace(
        instance,
        activities=tuple(replace(a, deadline=None) for a in instance.activities),
        links=tuple(replace(link, max_lag=None) for link in instance.links),
        resources=tuple(
            replace(r, capacity=max(r.capacity, 4) * (1 if r.renewable else 9), spans=(), breaks=())
            for r in instance.resources
        ),
    )


@pytest.mark.parametrize("method", [m for m in Method if m not in ("exact", "dp")])
def test_every_method_makes_valid_schedules(method):
    for instance in map(unhurried, with_calendars(10, 16)):
        result = solve(instance, method, time_limit=0.3, max_schedules=3000, workers=1)
        assert result.warnings == ()


def test_calendars_survive_json(tmp_path):
    for instance in with_calendars(4, 40):
        (path,) = write(instance, tmp_path / "plan.json")
        assert differences(instance, read(path)) == {}


def test_a_calendar_changes_the_fingerprint_only_if_it_changes_the_periods():
    def fingerprint(task, lag):
        return pair((5, task), (1, None), "FS", 2, calendar=lag).fingerprint

    assert fingerprint("7 days", "7 days") == fingerprint(None, None)
    assert (
        len({fingerprint(*calendars) for calendars in [(None, None), ("5d", None), (None, "5d")]})
        == 3
    )


def test_a_conflict_names_the_calendars_in_it():
    instance = pair((6, "Mon-Fri"), (1, None), "FS", 4, calendar="Mon-Sat").finishing_by(12)
    conflict = str(find_conflict(instance, 30))
    assert 'works only in the calendar "Mon-Fri"' in conflict
    assert 'until 4 working days (in the calendar "Mon-Sat") after a finishes' in conflict


def test_calendars_that_differ_only_in_the_date_of_a_holiday_hash_apart():
    """A plan has one for each team, and looks them up for every task."""
    days = [date(2027, month, 1) for month in (2, 3, 4, 6, 7)]
    assert len({hash(WorkCalendar.of("Mon-Fri", [day])) for day in days}) == len(days)
