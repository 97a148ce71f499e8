"""A random plan is either refused by a format, or comes back from it with the same data."""

from collections import Counter
from contextlib import suppress
from dataclasses import MISSING, fields, replace

import pytest

from mrcpsp_cp import (
    Activity,
    Builder,
    InputError,
    Instance,
    Link,
    Mode,
    Objective,
    Project,
    Resource,
    read,
    write,
)
from tests.random_plans import FIRST_WITH_SKILLS, random_instance
from tests.round_trips import differences

pytestmark = pytest.mark.filterwarnings("ignore::mrcpsp_cp.InputWarning")
each_crew = pytest.mark.parametrize("first", [0, FIRST_WITH_SKILLS], ids=["no skills", "skills"])

DEFAULTS = {
    f"{part.__name__}.{field.name}": (
        field.default_factory() if field.default is MISSING else field.default
    )
    for part in (Instance, Project, Resource, Activity, Mode, Link)
    for field in fields(part)
    if field.compare and (field.default, field.default_factory) != (MISSING, MISSING)
}
IN_PSPLIB = {"Instance.resources", "Instance.links", "Instance.name"}
IN_PSPLIB |= {"Resource.kind", "Mode.demands", "Project.name"}
IN_TABLES = IN_PSPLIB | {
    "Instance.projects",
    *(f"Resource.{name}" for name in ("spans", "decimals", "breaks", "skills")),
    *(f"Activity.{name}" for name in ("project", "name", "release", "deadline", "pin")),
    *(f"Activity.{name}" for name in ("target", "weight", "priority", "outline")),
    *(f"Mode.{name}" for name in ("name", "estimates", "skills")),
    *(f"Link.{name}" for name in ("type", "lag", "max_lag")),
}
HELD = {".xlsx": IN_TABLES, ".csv": IN_TABLES, ".mm": IN_PSPLIB}


def drawn(first, count):
    return {seed: random_instance(seed) for seed in range(first, first + count)}


def cut_down(instance, suffix, extra=None):
    """The plan with only the fields that the format holds and one more, under each objective.

    As they are drawn, nearly all plans have something for which any format but JSON refuses them.
    """
    kept = HELD[suffix] | {extra}

    def defaults(part):
        names = {field.name: f"{type(part).__name__}.{field.name}" for field in fields(part)}
        return {
            own: DEFAULTS[name] for own, name in names.items() if name in DEFAULTS.keys() - kept
        }

    def cut(part, **changes):
        return replace(part, **changes | defaults(part))

    if suffix == ".mm":
        instance = numbered(instance)
    used = sorted({activity.project for activity in instance.activities})
    parts = {
        "activities": tuple(
            cut(a, modes=tuple(map(cut, a.modes)), project=used.index(a.project))
            for a in instance.activities
        ),
        "resources": tuple(map(cut, instance.resources)),
        "links": tuple(map(cut, instance.links)),
        "projects": tuple(cut(instance.projects[p]) for p in used),
    }
    versions = []
    for objective in Objective:
        with suppress(InputError):  # the objective or the extra field needs one that is gone
            versions.append(
                replace(instance, **defaults(instance) | parts | {"objective": objective})
            )
    return versions


def numbered(instance):
    """The plan as one project, with the ids and names that PSPLIB uses."""
    counts, names = Counter(), {}
    for resource in instance.resources:
        letter = "R" if resource.renewable else "N"
        counts[letter] += 1
        names[resource.name] = f"{letter}{counts[letter]}"
    return replace(
        instance,
        activities=tuple(
            replace(a, id=str(j), project=0) for j, a in enumerate(instance.activities, 1)
        ),
        resources=tuple(replace(r, name=names[r.name]) for r in instance.resources),
        projects=(replace(instance.projects[0], name="1"),),
        cost=names.get(instance.cost),
    )


@pytest.fixture
def round_trips(tmp_path_factory):
    """Gives the seeds that came back, and an example of each field that came back changed."""

    def run(suffix, plans):
        back, lost = set(), {}
        folders = {name: tmp_path_factory.mktemp("trip") for name in ("plan", "Depot")}
        for seed, instance in plans:
            name = instance.name or "plan"  # only JSON has a place for it in the file
            try:
                path, *_ = write(instance, folders[name] / f"{name}{suffix}")
            except InputError:
                continue
            back.add(seed)
            changes = differences(instance, read(path), in_tables=suffix in (".csv", ".xlsx"))
            for field, (before, after) in changes.items():
                lost.setdefault(field, f"{field}, seed {seed}: {before} became {after}")
        return back, "\n".join(sorted(lost.values()))

    return run


@each_crew
def test_json_gives_back_every_plan(round_trips, first):
    back, lost = round_trips(".json", drawn(first, 100).items())
    assert not lost, lost
    assert len(back) == 100


@each_crew
@pytest.mark.parametrize("suffix", HELD)
def test_a_plan_of_what_the_format_holds_comes_back(round_trips, suffix, first):
    plans = drawn(first, 40).items()
    back, lost = round_trips(suffix, ((s, v) for s, plan in plans for v in cut_down(plan, suffix)))
    assert not lost, lost
    assert len(back) >= 30


@each_crew
@pytest.mark.parametrize("suffix", HELD)
def test_any_other_field_is_refused_or_comes_back(round_trips, suffix, first):
    plans = drawn(first, 100)
    tried = list(plans.items())
    plain = {seed: cut_down(plan, suffix) for seed, plan in plans.items()}
    for extra in sorted(DEFAULTS.keys() - HELD[suffix]):
        seeds = []
        for seed, plan in plans.items():
            if len(seeds) < 6 and (versions := cut_down(plan, suffix, extra)) != plain[seed]:
                seeds.append(seed)
                tried += [(seed, version) for version in versions]
    _, lost = round_trips(suffix, tried)
    assert not lost, lost


def test_the_comparison_sees_what_the_fingerprint_ignores():
    instance = Instance((Activity("a", (Mode(1, name="fast"),), priority=2),))
    copy = Instance((Activity("a", (Mode(1),)),))
    assert differences(instance, copy) == {
        "Activity.priority": ([2], [0]),
        "Mode.name": (["fast"], [""]),
    }


def test_a_portfolio_keeps_its_fingerprint_when_a_table_hands_releases_to_its_tasks(tmp_path):
    builder = Builder().project("P", 2).activity("a", 1).project("Q").activity("b", 3)
    instance = builder.build("total_project_delay")
    write(instance, tmp_path / "plan.xlsx")
    assert read(tmp_path / "plan.xlsx").fingerprint == instance.fingerprint
