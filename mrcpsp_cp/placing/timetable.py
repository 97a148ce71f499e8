"""Part or all of a schedule, in which activities can be placed and moved one at a time."""

from collections.abc import Iterable, Sequence
from typing import Self

import numpy as np

from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.placing.kernels import editing, passes
from mrcpsp_cp.placing.tables import Tables
from mrcpsp_cp.problem import Placement, Placements, Schedule, Team


class Timetable:
    """The general kernel's board, as Python sees it. To move an activity, name its team first."""

    def __init__(self, network: Network, placements: Placements | None = None) -> None:
        self.network = network
        self._tables = network.derived(Tables)
        self._board = self._tables.board()
        self._slots = self._board.solution.slots
        self._is_placed = self._board.marks["is_placed"]
        placements = placements or {}
        placed = _order(placements)
        rows = self._tables.mode_rows
        self._slots["mode"][placed] = [rows[j, p.mode] for j, p in placements.items()]
        self._slots["start"][placed] = [p.start for p in placements.values()]
        self._slots["finish"][placed] = [p.finish for p in placements.values()]
        editing.begin(self._board, placed)

    @classmethod
    def of(cls, network: Network, schedule: Schedule) -> Self:
        return cls(network, schedule.placements(network.instance))

    def __contains__(self, j: int) -> bool:
        return bool(self._is_placed[j])

    def __getitem__(self, j: int) -> Placement:
        start, finish, row, *_ = self._slots[j].item()
        return Placement(self.network.choices[row][1], start, finish)

    @property
    def placements(self) -> dict[int, Placement]:
        return {j: self[j] for j in np.flatnonzero(self._is_placed).tolist()}

    @property
    def schedule(self) -> Schedule | None:
        """None unless every activity is placed."""
        return self._tables.schedule(self._board.solution) if self._is_placed.all() else None

    def start(self, j: int, m: int, time: int) -> None:
        """Place an activity in a mode, from a time."""
        editing.put(self._board, j, self._tables.mode_rows[j, m], time)

    def remove(self, j: int) -> Placement:
        editing.lift(self._board, j)
        return self[j]

    def restore(self, old: Placements) -> None:
        """Put some activities back where they were."""
        for j, placement in old.items():
            if j in self:
                self.remove(j)
            self.start(j, placement.mode, placement.start)

    def earliest(self, j: int, m: int, not_before: int = 0) -> int | None:
        """The first start that the resources and the placed predecessors allow, if in time."""
        start = editing.earliest(self._board, j, self._tables.mode_rows[j, m], not_before)
        return None if start == editing.NO_START else start

    def latest(self, j: int, m: int, finish_by: int, not_before: int = 0) -> int | None:
        """The last start that the resources and all placed neighbours allow, if any."""
        row = self._tables.mode_rows[j, m]
        start = editing.latest(self._board, j, row, finish_by, not_before)
        return None if start == editing.NO_START else start

    def breaks_a_link(self, j: int) -> bool:
        """Whether a placed activity breaks a link to another that is placed."""
        return editing.breaks_a_link(self._board, j)

    def place_together(
        self, members: Sequence[int], modes: Sequence[int], not_before: int = 0
    ) -> bool:
        """Place activities that maximal lags tie, each as early as it can be, or else none."""
        order = _order(members)
        for j in members:
            editing.set_mode(self._board, j, self._tables.mode_rows[j, modes[j]])
        passes.place_in_order(self._board, order, not_before)
        if not passes.lateness(self._board, order):
            return True
        for j in members:
            self.remove(j)
        return False


def placed_in_order(
    network: Network, order: Iterable[int], modes: Sequence[int], teams: Sequence[Team] = ()
) -> Schedule | None:
    """Each activity in turn as early as it can be. None if a date or a maximal lag is then missed.

    An activity keeps its team in `teams` unless another would finish it sooner.
    """
    tables = network.derived(Tables)
    board = tables.board()
    tables.set_modes_and_teams(board, modes, teams)
    listed = _order(order)
    passes.place_all(board, listed)
    return None if passes.lateness(board, listed) else tables.schedule(board.solution)


def _order(activities: Iterable[int]) -> Array:
    return np.fromiter(activities, np.uint32)
