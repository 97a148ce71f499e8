import pickle
import random
from dataclasses import replace
from datetime import date

import pytest

from mrcpsp_cp import (
    Activity,
    Builder,
    Calendar,
    CapacitySpan,
    InputError,
    Instance,
    Link,
    Mode,
    Resource,
    Schedule,
    WorkCalendar,
)
from tests.oracle_by_conflicts import optimum
from tests.plans import DELAY, prove, verdict


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda b: b.activity("A", 1, after="B").activity("B", 1, after="A"), "cycle: A -> B -> A"),
        (
            lambda b: b.activity("Wiring", 1).activity("B", 1, after="Wirng"),
            'Did you mean "Wiring"',
        ),
        (lambda b: b.activity("A", -1), "a duration must be a whole number"),
        (lambda b: b.activity("A", 1.5), "a duration must be a whole number"),
        (lambda b: b.activity("A"), "it has no mode"),
        (lambda b: b.activity("A", 1, {"Crew": 1}), 'no resource is called "Crew"'),
        (lambda b: b.activity("A", 1).activity("A", 2), "two activities have the id"),
        (lambda b: b.activity("A", 10**9).activity("B", 1), "more than the limit of 1,000,000,000"),
        (lambda b: b.renewable("Crew", 10**14), "the capacity must be a whole number"),
    ],
)
def test_a_malformed_instance_is_refused_with_its_cause(build, message):
    with pytest.raises(InputError, match=message):
        build(Builder()).build()


def test_too_many_activities_are_refused():
    with pytest.raises(InputError, match="50,001 activities"):
        Instance((Activity("A", (Mode(1),)),) * 50_001)


def test_a_later_span_overrides_an_earlier_one():
    resource = Resource("Crew", 5, spans=(CapacitySpan(2, 8, 3), CapacitySpan(4, None, 1)))
    assert resource.steps == ((0, 5), (2, 3), (4, 1))


def test_a_calendar_skips_weekends_and_holidays():
    calendar = Calendar(date(2027, 3, 6), holidays=(date(2027, 3, 9),))  # a Saturday and a Tuesday
    assert [calendar.day(period).day for period in range(5)] == [8, 10, 11, 12, 15]
    assert (
        calendar.boundary_before(date(2027, 3, 10)),
        calendar.boundary_after(date(2027, 3, 10)),
    ) == (1, 2)
    assert (
        calendar.boundary_after(date(2027, 3, 14))
        == calendar.boundary_before(date(2027, 3, 15))
        == 4
    )
    assert calendar.boundary_after(date(2027, 1, 4)) == 0
    assert pickle.loads(pickle.dumps(calendar)) == calendar


def test_a_link_takes_its_type_as_text():
    activities = Activity("a", (Mode(5),)), Activity("b", (Mode(3),))
    assert verdict(prove(Instance(activities, links=(Link(0, 1, "ss", 3),)))) == ("optimal", 6)
    with pytest.raises(InputError, match='FS, SS, FF or SF, not "after"'):
        Link(0, 1, "after")


def test_a_project_without_resources_has_no_delay():
    builder = Builder().activity("a", 10).activity("b", 2, release=4).mode(8).activity("c", 7)
    result = prove(builder.link("a", "b", "FF").link("b", "c", "SS").build(DELAY))
    # b runs from 4 to 12 or from 8 to 10, so the project ends at 12 or at 15.
    assert (result.makespan, result.value) == (12, 0)


def test_a_project_is_due_at_its_earliest_end_in_any_modes():
    needed_a_longer_mode = 0
    for seed in range(150):
        rng, builder = random.Random(seed), Builder()
        for j in range(5):
            builder.activity(str(j), rng.randint(0, 9)).mode(rng.randint(0, 9))
            for i in range(max(0, j - 2), j):
                for type in rng.sample(["SS", "FF", "SF"], rng.randint(0, 2)):
                    builder.link(str(i), str(j), type, rng.randint(-1, 4))
        instance = builder.build()
        assert instance.due_dates == (optimum(instance)[0],), seed
        shortest = [
            replace(a, modes=(min(a.modes, key=lambda mode: mode.duration),))
            for a in instance.activities
        ]
        needed_a_longer_mode += (
            replace(instance, activities=shortest).due_dates > instance.due_dates
        )
    assert needed_a_longer_mode > 20


def test_a_plain_link_counts_in_the_fingerprint_beside_one_with_a_calendar():
    axis = Calendar(date(2027, 1, 4), weekdays=tuple(range(7)))
    activities = Activity("a", (Mode(8),)), Activity("b", (Mode(4),))
    lead = Link(0, 1, lag=-2, calendar=WorkCalendar.of("Mon-Fri"))
    one = Instance(activities, links=(lead,), calendar=axis)
    both = Instance(activities, links=(lead, Link(0, 1, lag=-2)), calendar=axis)
    assert one.fingerprint != both.fingerprint


def test_a_schedule_of_too_few_activities_has_no_makespan():
    instance = Instance((Activity("a", (Mode(2),)), Activity("b", (Mode(4),))))
    with pytest.raises(ValueError, match="number of activities"):
        Schedule((0,), (0,)).makespan(instance)
