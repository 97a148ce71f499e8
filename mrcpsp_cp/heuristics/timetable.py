"""Part or all of a schedule on step functions, in which activities can be placed and moved."""

from collections.abc import Iterable, Sequence

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.profile import Profiles
from mrcpsp_cp.network.windows import Window
from mrcpsp_cp.problem import Placement, Placements, Schedule
from mrcpsp_cp.problem.critical_path.forward_pass import due_times, ready_times
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, Support

TIMETABLE = Support("the serial scheme", FOR_ANY_GOAL)

# Steps of unscheduling, before it is given up.
_STEPS_FOR_A_UNIT = 100
_STEPS_FOR_A_MEMBER = 12


class Timetable:
    def __init__(self, network: Network, placements: Placements | None = None) -> None:
        TIMETABLE.require(network)
        self.network = network
        self.profiles = Profiles(network)
        self.placements: dict[int, Placement] = {}
        self.spans: dict[int, tuple[int, int]] = {}
        for j, placement in (placements or {}).items():
            self.place(j, placement)

    @property
    def schedule(self) -> Schedule | None:
        """None unless every activity is placed."""
        is_whole = len(self.placements) == len(self.network)
        return Schedule.of(self.placements) if is_whole else None

    def start(self, j: int, m: int, time: int) -> None:
        """Place an activity in a mode, from a time."""
        self.place(j, self.network.instance.placement(j, m, time))

    def place(self, j: int, placement: Placement) -> None:
        self.placements[j] = placement
        self.spans[j] = placement.span
        self.profiles.occupy(self.network.options[j][placement.mode], self.spans[j])

    def remove(self, j: int) -> Placement:
        placement = self.placements.pop(j)
        self.profiles.occupy(self.network.options[j][placement.mode], self.spans.pop(j), -1)
        return placement

    def earliest(self, j: int, m: int, not_before: int = 0) -> int | None:
        """The first start that the resources and the placed predecessors allow, if in time."""
        start = self._first_fit(j, m, not_before)
        return start if self.network.open_pins.get(j, start) == start else None

    def _first_fit(self, j: int, m: int, not_before: int) -> int | None:
        network = self.network
        release = max(network.releases[j], not_before)
        least = ready_times(network.constraints_into[j], self.spans, release)
        mode = network.options[j][m]
        span = network.instance.first_span(j, m, *least)
        if network.instance.working_time(j, m):
            while span[1] <= network.deadlines[j]:
                if not (shortfalls := self.profiles.shortfalls(mode, span)):
                    return span[0]
                span = network.instance.first_span(
                    j, m, max(end for _, end in shortfalls), least[1]
                )
            return None
        start = self.profiles.earliest_fit(mode, span[0])
        return (
            start if start is not None and start + mode.duration <= network.deadlines[j] else None
        )

    def latest(self, j: int, m: int, finish_by: int, not_before: int = 0) -> int | None:
        """The last start that the resources and all placed neighbours allow, if any."""
        network = self.network
        working = self.network.instance.working_time(j, m)
        mode = network.options[j][m]
        last_start = network.open_pins.get(j, finish_by)
        last_finish = min(finish_by, network.deadlines[j])
        most = due_times(network.constraints_from[j], self.spans, last_start, last_finish)
        first = self.earliest(j, m, not_before)
        while first is not None:
            starts = Window((m,), first, most[1], 0, most[0]).starts(mode.duration, working)
            if not starts:
                break
            span = starts[-1], network.instance.finish(j, m, starts[-1])
            shortfalls = self.profiles.shortfalls(mode, span)
            if not shortfalls:
                return starts[-1]
            most[1] = min(begin for begin, _ in shortfalls)
        return None

    def swap(self, later: int, sooner: int, latest_finishes: Sequence[int]) -> bool:
        """Place one activity again before another, if it gains and nothing else need move."""
        old = {j: self.remove(j) for j in (later, sooner)}
        for j, placement in old.items():
            if (start := self.earliest(j, placement.mode)) is None:
                break
            self.start(j, placement.mode, start)
            if self._too_early_for(j) or self.spans[j][1] > latest_finishes[j]:
                break
        else:
            if self.placements[later].start < old[later].start:
                return True
        self._restore(old)
        return False

    def _restore(self, old: Placements) -> None:
        for j, placement in old.items():
            if j in self.placements:
                self.remove(j)
            self.place(j, placement)

    def place_together(
        self, members: Sequence[int], modes: Sequence[int], not_before: int = 0
    ) -> bool:
        """Place activities that maximal lags tie, or none (Franck, Neumann and Schwindt, 2001).

        When one comes too late for another, that other is unscheduled and held back.
        """
        holds = dict.fromkeys(members, not_before)
        placed = 0
        for _ in range(_STEPS_FOR_A_UNIT + _STEPS_FOR_A_MEMBER * len(members)):
            j = members[placed]
            if (start := self.earliest(j, modes[j], holds[j])) is None:
                break
            self.start(j, modes[j], start)
            placed = placed + 1
            early = self._too_early_for(j)
            if not early.keys() <= holds.keys():
                break
            holds |= early
            while early:
                self.remove(members[placed := placed - 1])
                early.pop(members[placed], None)
            if placed == len(members):
                return True
        for j in members[:placed]:
            self.remove(j)
        return False

    def _too_early_for(self, j: int) -> dict[int, int]:
        """The placed activities that j's links put off, each with its new start."""
        early: dict[int, int] = {}
        for link in self.network.constraints_from[j]:
            after = self.spans.get(link.successor)
            if after and (slack := link.slack(self.spans[j], after)) < 0:
                early[link.successor] = max(after[0] - slack, early.get(link.successor, 0))
        return early

    def shift_left(self, members: Iterable[int], modes: Sequence[int]) -> bool:
        """Move some activities together, if none then starts later and one starts sooner."""
        old = {j: self.remove(j) for j in members}
        if self.place_together(list(old), modes):
            gains = [old[j].start - self.placements[j].start for j in old]
            if min(gains) >= 0:
                return any(gains)
        self._restore(old)
        return False
