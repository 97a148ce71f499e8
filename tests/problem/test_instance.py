import pickle
from datetime import date

import pytest

from mrcpsp_cp import (
    Activity,
    Builder,
    Calendar,
    CapacitySpan,
    InputError,
    Instance,
    Mode,
    Resource,
)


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
