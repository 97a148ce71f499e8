"""The critical path method, for several modes and all four link types."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import Link, Objective, Placement
from mrcpsp_cp.problem.features import OF_PLANS, Support
from mrcpsp_cp.problem.time.working_time import WorkingTime

WINDOWS = Support("the critical path method", OF_PLANS)

_MOST_ROUNDS = 30  # along maximal lags; windows that could narrow further still hold


class Window(NamedTuple):
    """The modes and times that are open to one activity."""

    modes: tuple[int, ...]
    earliest_start: int
    latest_finish: int
    earliest_finish: int = 0
    latest_start: int = 2**62

    @classmethod
    def at(cls, placement: Placement) -> "Window":
        start, finish = placement.span
        return cls((placement.mode,), start, finish, finish, start)

    def starts(self, duration: int, working: WorkingTime | None = None) -> range:
        """From the first to the last start that suits a mode."""
        if working:
            first, _ = working.earliest(self.earliest_start, self.earliest_finish, duration)
            last = working.latest(self.latest_start, self.latest_finish, duration)
            return range(first, last[0] + 1 if last else 0)
        first = max(self.earliest_start, self.earliest_finish - duration)
        return range(first, min(self.latest_start, self.latest_finish - duration) + 1)

    @property
    def slack(self) -> int:
        return self.latest_start - self.earliest_start


Windows = dict[int, Window]


def open_windows(network: Network) -> Windows:
    """What release dates, pins and deadlines alone allow."""
    windows = dict(enumerate(map(Window, network.modes, network.releases, network.deadlines)))
    return windows | {
        j: windows[j]._replace(latest_start=pin) for j, pin in network.open_pins.items()
    }


def time_windows(network: Network, cutoff: int | None = None) -> Windows | None:
    """Windows that hold every schedule costing at most `cutoff`. None proves there is none."""
    windows = network.derived(_windows_of_any_schedule)
    return None if windows is None else _within_cutoff(network, dict(windows), cutoff, ())


def _windows_of_any_schedule(network: Network) -> Windows | None:
    return tighten(network, open_windows(network))


def critical_path_windows(network: Network) -> Windows | None:
    """Earliest and latest times when resources are ignored; no slack marks the critical path."""
    windows = time_windows(network)
    if network.objective.leaves_makespan_open:  # the cheapest plan need not be short
        network = replace(network, instance=replace(network.instance, objective=Objective.MAKESPAN))
    # With links into a finish, no choice of modes may reach the earliest end.
    return windows and (tighten(network, windows, least_score(network, windows)) or windows)


def earliest_ends(network: Network, windows: Mapping[int, Window]) -> list[int]:
    """The earliest time at which each of the objective's groups can end."""
    return network.objective.ends({j: window.earliest_finish for j, window in windows.items()})


def least_score(network: Network, windows: Mapping[int, Window]) -> int:
    """The score if every activity finished at its earliest, and took its cheapest mode."""
    return network.objective.score(earliest_ends(network, windows)) + least_extra(network, windows)


def least_extra(network: Network, windows: Mapping[int, Window]) -> int:
    return network.objective.least_extra((j, window.modes) for j, window in windows.items())


def tighten(
    network: Network,
    windows: Mapping[int, Window],
    cutoff: int | None = None,
    optional: Collection[int] = (),
) -> Windows | None:
    """Narrow windows along the links and under a cutoff. None proves that no schedule fits.

    An activity can run only if all its predecessors do. An optional one that cannot is dropped.
    """
    WINDOWS.require(network)
    tight = _propagate(network, windows, optional)
    return None if tight is None else _within_cutoff(network, tight, cutoff, optional)


def _within_cutoff(
    network: Network, tight: Windows, cutoff: int | None, optional: Collection[int]
) -> Windows | None:
    """Narrow windows further that already heed the links."""
    if cutoff is None:
        return tight
    certain = {j: tight[j] for j in tight if j not in optional}
    objective = network.objective
    ends = earliest_ends(network, certain)
    cutoff -= least_extra(network, certain)
    if (spare := cutoff - objective.score(ends)) < 0:
        return None
    latest = objective.latest_finishes(cutoff, ends)
    for j, window in tight.items():
        if latest[j] < window.latest_finish:
            tight[j] = Window(*window[:2], latest[j], *window[3:])
        if objective.most_extra:
            most = spare + objective.least_extra([(j, window.modes)])
            affordable = tuple(m for m in window.modes if objective.extra(j, m) <= most)
            tight[j] = tight[j]._replace(modes=affordable)
    return _propagate(network, tight, optional, is_pushed=not (optional or objective.most_extra))


def _propagate(
    network: Network,
    given: Mapping[int, Window],
    optional: Collection[int],
    *,
    is_pushed: bool = False,
) -> Windows | None:
    """`is_pushed` says that the earliest times heed the links already."""
    order = [j for j in network.instance.order if j in given]
    windows = dict(given)
    if network.instance.impossible_cycle:
        return None
    for rounds in count():
        modes = sum(len(window.modes) for window in windows.values())
        for j in () if is_pushed and not rounds else order:
            if j in windows and not _push_forward(network, windows, j, network.links_into[j]):
                if j not in optional:
                    return None
                del windows[j]
        latest = {j: [window.latest_start, window.latest_finish] for j, window in windows.items()}
        for j in reversed(order):
            if j in windows and j not in optional and not _pull_back(network, windows, j, latest):
                return None
        before = windows.copy() if network.back_links and rounds < _MOST_ROUNDS else windows
        if rounds < _MOST_ROUNDS and not _follow_back_links(network, windows):
            return None
        if sum(len(window.modes) for window in windows.values()) == modes and (
            windows is before or windows == before
        ):
            break
    return windows


def _follow_back_links(network: Network, windows: Windows) -> bool:
    links = [k for k in network.back_links if k.predecessor in windows and k.successor in windows]
    return all(_push_forward(network, windows, k.successor, [k]) for k in links) and all(
        _pull_along(network, windows, link) for link in reversed(links)
    )


def _pull_along(network: Network, windows: Windows, link: Link) -> bool:
    before = windows[link.predecessor]
    after = windows[link.successor]
    link.pull(
        latest := [before.latest_start, before.latest_finish],
        (after.latest_start, after.latest_finish),
    )
    return _settle(
        network,
        windows,
        link.predecessor,
        before._replace(latest_start=latest[0], latest_finish=latest[1]),
    )


def _push_forward(network: Network, windows: Windows, j: int, links: list[Link]) -> bool:
    modes, start, latest_finish, finish, latest_start = windows[j]
    earliest = [start, finish]
    for link in links:
        if (before := windows.get(link.predecessor)) is None:
            return False
        link.push((before.earliest_start, before.earliest_finish), earliest)
    return _settle(
        network, windows, j, Window(modes, earliest[0], latest_finish, earliest[1], latest_start)
    )


def _pull_back(network: Network, windows: Windows, j: int, latest: dict[int, list[int]]) -> bool:
    """`latest` holds the start and finish that each activity's successors leave it."""
    modes, start, _, finish, _ = windows[j]
    if not _settle(network, windows, j, Window(modes, start, latest[j][1], finish, latest[j][0])):
        return False
    for link in network.links_into[j]:
        link.pull(latest[link.predecessor], (windows[j].latest_start, windows[j].latest_finish))
    return True


def _settle(network: Network, windows: Windows, j: int, window: Window) -> bool:
    """Keep the modes that fit the window, and shrink the window to them."""
    modes, earliest_start, latest_finish, earliest_finish, latest_start = window
    if earliest_start > latest_start or earliest_finish > latest_finish:
        return False
    if j in network.instance.pausing:
        return _settle_pausing(network, windows, j, window)
    options = network.options[j]
    least = earliest_finish - latest_start
    most = latest_finish - earliest_start
    modes = tuple([m for m in modes if least <= options[m].duration <= most])
    if not modes:
        return False
    durations = [options[m].duration for m in modes]
    shortest = min(durations)
    longest = max(durations)
    windows[j] = Window(
        modes,
        max(earliest_start, earliest_finish - longest),
        min(latest_finish, latest_start + longest),
        max(earliest_finish, earliest_start + shortest),
        min(latest_start, latest_finish - shortest),
    )
    return True


def _settle_pausing(network: Network, windows: Windows, j: int, window: Window) -> bool:
    extremes = {}
    for m in window.modes:
        length = network.instance.length(j, m)
        first = length.earliest(window.earliest_start, window.earliest_finish)
        last = length.latest(window.latest_start, window.latest_finish)
        if last and first[0] <= last[0]:
            if len(window.modes) == 1:
                windows[j] = Window(window.modes, first[0], last[1], first[1], last[0])
                return True
            extremes[m] = *first, *last
    if not extremes:
        return False
    starts_from, finishes_from, starts_by, finishes_by = zip(*extremes.values(), strict=True)
    windows[j] = Window(
        tuple(extremes), min(starts_from), max(finishes_by), min(finishes_from), max(starts_by)
    )
    return True
