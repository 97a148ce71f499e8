"""The short step after a search that breaks ties. It is no part of any proof."""

from dataclasses import replace

from mrcpsp_cp.heuristics.serial import left_justified
from mrcpsp_cp.heuristics.ties import Ties
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.models.subproblem import LinearObjective, Subproblem
from mrcpsp_cp.models.toolkit import SolveOptions
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import open_windows
from mrcpsp_cp.problem import Instance, Objective, Schedule
from mrcpsp_cp.problem.features import OF_PLANS, Support
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.episodes import Outset
from mrcpsp_cp.search.limits import Limits
from mrcpsp_cp.stop import Stop

POLISH = Support("the polish", OF_PLANS)

_SHARE = 0.05  # of the time limit
_MOST_SECONDS = 1.0
_MOST_TO_TIDY_LATE = 2000  # activities; more would overrun the time limit
_GRACE = 0.05  # seconds past the limit, for shifting cycle structures
_MOST_FOR_EXACT = 150  # activities in a plan
_EXACT_ACTIVITIES = 2000  # activities over all its stages
# Work and not time limits these steps, so that seeded runs repeat.
_DETERMINISTIC_SECONDS = 0.15
_SCHEDULES = 200_000


def has_ties(instance: Instance) -> bool:
    """Whether more than a shift to the left could make a schedule more sensible."""
    if not instance.polish:
        return False
    budgets = [k for k, resource in enumerate(instance.resources) if resource.is_budget]
    return (
        instance.objective_function.leaves_makespan_open
        or len({activity.priority for activity in instance.activities}) > 1
        or any(
            mode.demands.get(k, 0) != activity.modes[0].demands.get(k, 0)
            for activity in instance.activities
            for mode in activity.modes[1:]
            for k in budgets
        )
    )


def seconds_to_search(instance: Instance, time_limit: float) -> float:
    """The time limit, less what the polish needs."""
    if not has_ties(instance):
        return time_limit
    return time_limit - min(_SHARE * time_limit, _MOST_SECONDS)


def has_time_to_polish(search: Search) -> bool:
    """A small plan is at least shifted to the left, even after the time limit."""
    return len(search.network) <= _MOST_TO_TIDY_LATE or not search.should_stop()


def polish(search: Search, schedule: Schedule) -> Schedule:
    """A schedule whose score is no higher."""
    network = search.network
    instance = search.network.instance
    if not POLISH.covers(network):
        return schedule
    schedule = left_justified(network, schedule, Stop(max(search.stop.remaining, _GRACE)))
    if search.should_stop() or not has_ties(instance):
        return schedule
    ties = Ties(Network.of(instance, network.commitments, keep_inefficient=True), search.stop)
    if ties.budgets:
        schedule = ties.better(schedule, ties.thrifty(schedule))
    if network.objective.leaves_makespan_open and not search.should_stop():
        schedule = ties.better(schedule, _shortened(search, ties.network, schedule))
    if ties.levels:
        for step in (ties.by_priority, ties.overtaken):
            if not search.should_stop():
                schedule = ties.better(schedule, step(schedule))
    return _exactly(search, ties, schedule) if 0 < len(network) <= _MOST_FOR_EXACT else schedule


def _shortened(search: Search, network: Network, schedule: Schedule) -> Schedule | None:
    """A cost may be proved at once, by a schedule that nothing has yet made short."""
    if len(network) <= _MOST_FOR_EXACT / 10:
        return None
    network = replace(network, instance=replace(network.instance, objective=Objective.MAKESPAN))
    network = network.narrowed([(m,) for m in schedule.modes])
    limits = Limits(search.stop.within(None), 1, search.limits.seed, _SCHEDULES)
    shortening = Search.of(network, limits, search.backend, "polish")
    outset = Outset(list(schedule.modes), schedule)
    shortening.heuristics.anneal_on_each_worker(
        "polish", outset, lambda episodes: episodes.run(limits.stop.remaining)
    )
    return shortening.incumbent.schedule


def _exactly(search: Search, ties: Ties, schedule: Schedule) -> Schedule:
    """Minimise each of the rank's terms in turn, with the earlier ones held."""
    network = ties.network
    activities = ties.network.instance.activities
    stages = min(len(ties.budgets) + len(ties.levels) + 2, _EXACT_ACTIVITIES // len(network))
    tuning = {"max_deterministic_time": _DETERMINISTIC_SECONDS / stages}
    windows = open_windows(network)

    def minimise(objective: LinearObjective) -> None:
        nonlocal schedule, stages
        if (stages := stages - 1) >= 0 and not search.should_stop():
            whole = Subproblem.whole(network, network.score(schedule), schedule)
            free = {j: window._replace(modes=network.modes[j]) for j, window in windows.items()}
            options = SolveOptions(search.stop, 1, search.limits.seed, tuning)
            found = (
                Backend().solve(replace(whole, free=free, objective=objective), options).placements
            )
            schedule = ties.better(schedule, Schedule.of(found) if found else None)

    for b, k in enumerate(ties.budgets[:stages]):
        amounts = {(j, m): ties.spending(j, m)[b] for j, m in network.choices}
        minimise(LinearObjective(modes=amounts))
        resources = list(network.instance.resources)
        resources[k] = replace(resources[k], capacity=ties.spent(schedule)[b])
        instance = replace(network.instance, resources=tuple(resources))
        network = Network.of(instance, network.commitments, keep_inefficient=True)
    if network.objective.leaves_makespan_open:
        minimise(LinearObjective(makespan=1))
        end = schedule.makespan(network.instance)
        windows = {
            j: window._replace(latest_finish=min(window.latest_finish, end))
            for j, window in windows.items()
        }
    for level in ties.levels:
        members = [j for j, activity in enumerate(activities) if activity.priority == level]
        minimise(LinearObjective(starts=dict.fromkeys(members, 1)))
        windows |= {j: windows[j]._replace(latest_start=schedule.starts[j]) for j in members}
    minimise(LinearObjective(starts=dict.fromkeys(windows, 1)))
    return schedule
