"""The random plans reach every field, and a few of them go through every check of the soak."""

from collections import Counter, defaultdict
from dataclasses import fields, is_dataclass

import pytest

from mrcpsp_cp import Activity, Calendar, Instance, Link, Resource
from mrcpsp_cp.problem.marks import Marks
from mrcpsp_cp.problem.provenance import Provenance
from tests import oracle, oracle_by_conflicts, soak
from tests.methods.test_holds import with_holds
from tests.random_plans import FIRST_WITH_SKILLS, random_case, random_instance

PACKAGES = {"highs": "highspy", "pumpkin": "pumpkin_solver"}


def parts_of(value):
    """Every dataclass within a value. What it was made from bears on no schedule."""
    if is_dataclass(value) and not isinstance(value, Provenance | Marks):
        yield value
        value = tuple(getattr(value, field.name) for field in fields(value))
    for item in value if isinstance(value, tuple) else ():
        yield from parts_of(item)


def test_the_random_plans_vary_every_field():
    values = defaultdict(set)
    for seed in [*range(100), FIRST_WITH_SKILLS]:
        for part in parts_of((random_instance(seed), with_holds(seed % 30))):
            for field in fields(part):
                values[type(part), field.name].add(repr(getattr(part, field.name)))
    assert {kind for kind, _ in values} >= {Instance, Resource, Link, Activity, Calendar}
    from_plans_alone = [(Instance, "marks"), (Resource, "person")]  # tests/meaning draws those
    assert [field for field, seen in values.items() if len(seen) == 1] == from_plans_alone


def test_the_random_plans_reach_the_ends_of_their_ranges():
    cases = [random_case(seed) for seed in range(300)]
    calendars = [case.instance.calendar for case in cases if case.instance.calendar]
    resources = [resource for case in cases for resource in case.instance.resources]
    assert {calendar.start.weekday() for calendar in calendars} == set(range(7))
    assert {len(calendar.weekdays) for calendar in calendars} == set(range(1, 8))
    assert max(len(set(calendar.holidays)) for calendar in calendars) > 10
    assert any(r.spans and r.breaks and r.workdays for r in resources)
    assert max(resource.capacity for resource in resources) > 10**12
    assert max(case.instance.horizon for case in cases) > 10**8
    assert max(case.now for case in cases if case.started) == 40_000_000


def test_the_two_exhaustive_searches_agree():
    for seed in range(150):
        instance, best = oracle.solved(seed)
        assert oracle_by_conflicts.optimum(instance) == best, seed


def test_the_two_exhaustive_searches_agree_under_calendars():
    instances = [random_instance(seed, 2 + seed % 2) for seed in range(400)]
    pausing = [instance for instance in instances if instance.pausing and instance.horizon < 35]
    assert len(pausing) > 80
    for instance in pausing:
        assert oracle_by_conflicts.optimum(instance) == oracle.optimum(instance), instance


@pytest.mark.parametrize("name", soak.CHECKS)
def test_no_answer_differs_from_exhaustive_search(name, monkeypatch):
    pytest.importorskip(PACKAGES.get(name.split(",")[0], "ortools"))
    monkeypatch.setattr(soak, "SECONDS", 60)  # a busy machine must not fail this
    monkeypatch.setattr(soak, "GRACE", 60)
    endings = Counter(
        soak.run(name, seed) for seed in range(100 if name == "dp" else 30)
    )  # it takes few
    assert endings["open"] == 0
    assert endings.total() - endings[None] >= 5
