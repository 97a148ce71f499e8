"""Turns a saved or edited schedule into a start, repairing it if the plan has changed."""

import random
from dataclasses import replace
from datetime import date
from os import PathLike
from typing import NamedTuple

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.modes import repair
from mrcpsp_cp.network.graph import Commitments, Network
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.contents import PlanContents
from mrcpsp_cp.plans.conversion.instance import silently_converted
from mrcpsp_cp.plans.origin import origin_of
from mrcpsp_cp.plans.parts import When
from mrcpsp_cp.plans.python_values import cell_of
from mrcpsp_cp.plans.settings import time_typed
from mrcpsp_cp.problem import InputError, Instance, Placement, Placements, Schedule, check
from mrcpsp_cp.problem.checker import check_part
from mrcpsp_cp.problem.errors import of_the_setting
from mrcpsp_cp.problem.placement import Baseline
from mrcpsp_cp.problem.plain import plain
from mrcpsp_cp.problem.rules.skills import Skills
from mrcpsp_cp.problem.schedule import GivenSchedule, placements_of
from mrcpsp_cp.problem.shown import placement_shown
from mrcpsp_cp.problem.variants.junctions import of_tasks, with_junctions
from mrcpsp_cp.problem.ways_out import Way
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.start import affordable_modes

WarmStart = Result | GivenSchedule | str | PathLike[str]
Now = date | str | int | None
"""The time before which nothing new starts: a day, a time of day, or a period."""


class OldSchedule(NamedTuple):
    """What a warm start says of the activities that the instance still has."""

    placements: Placements
    baseline: Baseline


def old_schedule(instance: Instance, start: WarmStart | None) -> OldSchedule | None:
    if start is None:
        return None
    if isinstance(start, str | PathLike | Result):
        from mrcpsp_cp.formats.saved_schedule import SavedSchedule
        from mrcpsp_cp.formats.schedules import read_schedule

        saved = (
            SavedSchedule.of(start) if isinstance(start, Result) else read_schedule(start, instance)
        )
        return OldSchedule(saved.as_warm_start(instance), saved.spans(instance))
    given = plain(placements_of(instance, start))
    if not set(given) <= set(range(len(instance.activities))):
        raise InputError("the saved schedule has tasks that the plan does not")
    placements = {
        j: placement_shown(instance, j, p.mode, p.start, p.finish, p.team)
        if p.start < instance.first_starts[j]
        else instance.placement(j, p.mode, p.start, p.team)
        for j, p in given.items()
    }
    spans = {j: p.span for j, p in given.items() if 0 <= p.mode < len(instance.activities[j].modes)}
    return OldSchedule(with_junctions(instance, placements), of_tasks(instance, spans))


def kept_schedule(instance: Instance) -> OldSchedule | None:
    """The dates that were last chosen for the instance's plan, if it has any."""
    origin = origin_of(instance)
    if origin is None or not origin.plan.dates:
        return None
    placements = origin.placements(origin.plan.dates)
    if any(p.mode >= len(instance.activities[j].modes) for j, p in placements.items()):
        return None  # a program has taken modes from the instance
    dates = {k: p for k, p in origin.plan.dates.items() if not origin.is_before_the_plan(p.start)}
    return OldSchedule(placements, {**origin.old_spans, **origin.spans(dates)})


def with_old_teams_under_way(instance: Instance, old: Placements) -> Instance:
    """The instance of the same plan, in which work under way has the teams of a warm start."""
    origin = origin_of(instance)
    under_way = instance.marks.started.keys() - instance.marks.done
    staffed = {
        j: old[j]
        for j in under_way
        if j in old and Skills(instance).fits(j, old[j].mode, old[j].team)
    }
    staffed = {j: placement for j, placement in staffed.items() if placement.team}
    if not (origin and staffed and origin.instance == instance):
        return instance
    plan = replace(origin.plan, dates={**origin.plan.dates, **origin.dates(instance, staffed)})
    changed = silently_converted(plan)
    provenance = replace(instance.provenance, origin=changed.provenance.origin)
    return replace(changed, provenance=provenance, polish=instance.polish)


def status_date_of(plan: PlanContents, now: Now) -> When:
    cell = cell_of(now)
    with of_the_setting("now"):
        return cell if isinstance(cell, date) and plan.is_dated else time_typed(plan, str(cell))


def period_of(now: Now, instance: Instance) -> int | None:
    """A number counts an instance's periods. Words and dates are read as its plan reads them."""
    now = plain(now)
    if now is None or isinstance(now, int):
        return now
    cell = cell_of(now)
    if origin := origin_of(instance):
        cells = Cells(origin.plan)
        when = status_date_of(origin.plan, now)
        if isinstance(when, date) and not cells.is_dated:
            raise InputError(
                f"{cell} is a date, so the plan needs a first day", way=Way.GIVE_A_FIRST_DAY
            )
        return origin.boundary(cells.moment(when))
    notation = Notation((), instance.calendar)
    if instance.calendar and (moment := notation.moment(cell)):
        return instance.calendar.boundary_before(moment)
    return notation.beginning(cell)


def starting_point(
    instance: Instance, warm_start: WarmStart | None, now: int | None
) -> tuple[Placements | None, Commitments]:
    """The warm start's placements, and those of them that started before `now`.

    Where the plan records progress, that says what has started, and the warm start does not.
    """
    old = old_schedule(instance, warm_start)
    placements = old.placements if old else None
    now = now or 0
    recorded = {j: _as_recorded(instance, j, placements or {}) for j in instance.marks.done}
    recorded |= {
        j: _as_recorded(instance, j, placements or {})
        for j in instance.marks.going_on
        if j in instance.pins
    }
    reported = instance.marks.reported.union(instance.marks.started)
    begun = {j: p for j, p in (placements or {}).items() if j not in reported}
    begun |= recorded
    started = {j: p for j, p in of_tasks(instance, begun).items() if now and p.start < now}
    if violations := check_part(instance, with_junctions(instance, started), all_teams=False):
        since = f"the work started before {instance.when(now)} breaks the plan"
        raise InputError(*(f"{since}: {violation}" for violation in violations))
    return placements, Commitments(now, started, instance.marks.junctions)


def _as_recorded(instance: Instance, j: int, old: Placements) -> Placement:
    """With the team that it had, if that is known and still fits."""
    team = old[j].team if j in old else ()
    fits = Skills(instance).fits(j, 0, team)
    return instance.placement(j, 0, instance.first_starts[j], team if fits else ())


def resume(search: Search, placements: Placements) -> None:
    """Offer the schedule if it still holds, and a new one in its order and modes."""
    network = search.network
    modes, starts = modes_and_starts(network, placements)
    given = Schedule(tuple(modes), tuple(starts))
    is_released = all(start >= network.releases[j] for j, start in enumerate(starts))
    is_in_time = is_released and given.makespan(network.instance) <= network.horizon
    if is_in_time and not check(network.instance, given):
        search.incumbent.offer(given, "warm start")

    rng = random.Random(search.limits.seed)
    affordable = repair(network, network.modes, modes, rng, search.stop) or affordable_modes(search)
    if affordable is not None:
        order = serial.priority_order(network, starts)
        search.incumbent.offer(serial.generate(network, order, affordable), "warm start")


def modes_and_starts(network: Network, placements: Placements) -> tuple[list[int], list[int]]:
    """An activity that has no placement gets its first mode, and goes ahead of the others."""
    activities = network.instance.activities
    known = {j: p for j, p in placements.items() if 0 <= p.mode < len(activities[j].modes)}
    modes = [
        network.substitute(j, known[j].mode) if j in known else choices[0]
        for j, choices in enumerate(network.modes)
    ]
    starts = [known[j].start if j in known else 0 for j in range(len(network))]
    return modes, starts
