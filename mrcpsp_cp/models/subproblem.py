"""The one subproblem type. The whole problem, a neighbourhood and a window are all of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.implied import ImpliedResource
from mrcpsp_cp.network.windows import Window, open_windows
from mrcpsp_cp.problem import Placements, Schedule, Status


@dataclass(frozen=True)
class DistanceCut:
    """Keeps the distance from `reference` between `at_least` and `at_most`.

    The distance counts the activities that leave their reference mode, or start more than
    `tolerance` from their reference start. Each change of mode adds `mode_penalty` on top.
    """

    reference: Placements
    at_most: int | None = None
    at_least: int = 0
    tolerance: int = 0
    mode_penalty: int = 0


@dataclass(frozen=True)
class LinearObjective:
    """Weights on the ends that the value counts, the makespan, and the modes and starts."""

    ends: int = 0
    makespan: int = 0
    modes: Mapping[tuple[int, int], int] = field(default_factory=dict)
    starts: Mapping[int, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Subproblem:
    """Place the `free` activities within their windows, around the `fixed` ones.

    An activity in neither is left out, and so is an `optional` one that the solver passes
    over; their successors are then left out too. While left out, an activity is charged the
    budgets of its `reserved` mode, and an optional one's group ends no sooner than the time
    that `optional` maps it to. `cutoff` limits the score, whichever objective is minimised.
    `precedences` are further pairs of which the first finishes before the second starts.
    The `implied` resources change no answer, and a model may leave them out.
    """

    network: Network
    free: Mapping[int, Window]
    fixed: Placements = field(default_factory=dict)
    optional: Mapping[int, int] = field(default_factory=dict)
    reserved: Mapping[int, int] = field(default_factory=dict)
    precedences: Sequence[tuple[int, int]] = ()
    cutoff: int | None = None
    cuts: Sequence[DistanceCut] = ()
    objective: LinearObjective | None = None
    hint: Placements | None = None
    implied: Sequence[ImpliedResource] = ()

    @classmethod
    def whole(
        cls, network: Network, cutoff: int | None = None, hint: Schedule | None = None
    ) -> Self:
        placements = hint.placements(network.instance) if hint else None
        return cls(network, open_windows(network), cutoff=cutoff, hint=placements)

    @classmethod
    def around(cls, network: Network, schedule: Schedule, free: Mapping[int, Window]) -> Self:
        """Some activities of a schedule set free, at no higher score."""
        placements = schedule.placements(network.instance)
        fixed = {j: placement for j, placement in placements.items() if j not in free}
        return cls(network, free, fixed, cutoff=network.score(schedule), hint=placements)


@dataclass(frozen=True)
class Outcome:
    """A back end's answer. `placements` include the fixed ones; `bound` is on the objective.

    `doubt` says why the solver was not asked, if it was not.
    """

    status: Status
    placements: Placements | None = None
    bound: int | None = None
    doubt: str = ""

    @property
    def is_proof(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.INFEASIBLE)
