"""Annealing chooses teams, a relaxation gives bounds, and the back end closes the gap."""

from functools import partial

from mrcpsp_cp.choices import Method
from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.modes import quick_modes
from mrcpsp_cp.methods import exact
from mrcpsp_cp.methods.catalogue import start_with
from mrcpsp_cp.methods.team_policy import TeamSituation, with_teams
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.staff_views import Views
from mrcpsp_cp.problem import Placements, Schedule, check
from mrcpsp_cp.problem.rules.skills import Skills
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.core import Core
from mrcpsp_cp.search.loop import Shares, take_turns_on_each_core
from mrcpsp_cp.search.settings import Settings, Start
from mrcpsp_cp.search.staffing import Staffing
from mrcpsp_cp.search.start import affordable_modes, bound_quickly
from mrcpsp_cp.search.strategies.team_annealing import LoneTeamAnnealing

_ONLY_WITHOUT_TEAMS = "order_share", "urgency", "polishing"


def search_with_teams(
    search: Search, method: Method, settings: Settings, warm_start: Placements | None
) -> None:
    for name in _ONLY_WITHOUT_TEAMS:
        if getattr(settings, name) != getattr(Settings, name):
            search.incumbent.warn(f"{name} has no effect on a plan with skills")
    views = Views(search.network)
    hints = [_take_warm_start(search, warm_start)] if warm_start else []
    modes = _first_schedule(search, views)
    if _is_too_late_for_a_bound(search):
        return
    relaxed = search.of_relaxation(views.for_bounds)
    if not _is_too_late_for_a_bound(search):
        bound_quickly(relaxed)
    if search.should_stop():
        return
    if not modes or settings.start is not Start.OWN:
        pooled = search.of_relaxation(views.pooled, proves=False)
        modes = modes or affordable_modes(pooled)
    if modes and settings.start is not Start.OWN:
        bound_quickly(pooled)
        pooled = pooled.with_limits(max_schedules=search.limits.max_schedules)
        # It knows no teams, but gives a good order.
        hints += filter(None, [start_with(pooled, settings.start).warm_start])
    solve_relaxation = partial(_solve_relaxation, relaxed, settings)
    staffing = Staffing(search, settings, modes or [], views, hints, solve_relaxation)
    take_turns_on_each_core(staffing, partial(_shares, method))


def _first_schedule(search: Search, views: Views) -> list[int] | None:
    """Offer a greedy one, before a large plan's relaxations take the time. Returns its modes."""
    network = views.whole
    modes = quick_modes(network, search.stop) if all(network.modes) else None
    if modes:
        schedule = serial.generate(network, serial.urgent_first(network, modes), modes)
        search.incumbent.offer(schedule and views.completed(schedule), "first schedule")
    return modes


def _is_too_late_for_a_bound(search: Search) -> bool:
    """Without a schedule it is still worth the wait, since it may prove that there is none."""
    return search.should_stop() and search.incumbent.schedule is not None


def _shares(method: Method, core: Core) -> Shares:
    if method is Method.ANNEALING:
        return {LoneTeamAnnealing: float(core[LoneTeamAnnealing].can_go_on)}
    return with_teams(TeamSituation.of(core, is_exact=method is Method.EXACT))


def _solve_relaxation(relaxed: Search, settings: Settings, seconds: float) -> Schedule | None:
    stop = relaxed.stop.within(seconds)
    if not stop.is_due:
        params = exact.Params(dp=settings.dp, memory=settings.memory)
        exact.exact(relaxed.with_limits(stop=stop), params)
    return relaxed.incumbent.schedule


def _take_warm_start(search: Search, placements: Placements) -> Schedule:
    """Offer it if it still holds. Its order, and each team that still fits, are a hint."""
    network = search.network
    instance = network.instance
    if len(placements) == len(network) and not check(instance, placements):
        schedule = Schedule.of(placements)
        is_in_time = all(map(int.__le__, network.releases, map(int, schedule.starts)))
        keeps_started = network.commitments.are_kept_by(schedule)
        if is_in_time and keeps_started and schedule.makespan(instance) <= network.horizon:
            search.incumbent.offer(schedule, "warm start")
    return _as_a_hint(network, placements)


def _as_a_hint(network: Network, placements: Placements) -> Schedule:
    instance = network.instance
    hints = {}
    for j, activity in enumerate(instance.activities):
        given = placements.get(j)
        if given is None or not 0 <= given.mode < len(activity.modes):
            hints[j] = instance.placement(j, 0, 0)
        elif Skills(instance).fits(j, given.mode, given.team):
            hints[j] = given
        else:
            hints[j] = instance.placement(j, given.mode, given.start)
    return Schedule.of(hints)
