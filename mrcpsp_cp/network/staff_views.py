"""The plain networks through which a plan with skills is searched. All score alike."""

from dataclasses import replace
from functools import cached_property

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.staff_relaxation import Pools, relaxation
from mrcpsp_cp.problem import Instance, Schedule
from mrcpsp_cp.problem.variants.named_teams import with_teams, with_teams_of

_WORD_BITS = 62  # the dynamic program needs all capacities in one word
_POOLS_IN_A_MODEL = 40


class Views:
    """A plan's relaxations. In `instance`, the work that has started names its teams."""

    def __init__(self, network: Network) -> None:
        self._horizon = network.horizon
        self._commitments = network.commitments
        self._settled = {j: p for j, p in network.commitments.started.items() if p.team}
        self.instance = with_teams(network.instance, self._settled)

    @cached_property
    def _pools(self) -> Pools:
        return Pools(self.instance)

    def _network(self, instance: Instance, *, keep_inefficient: bool = True) -> Network:
        return Network.of(
            instance, self._commitments, keep_inefficient=keep_inefficient, horizon=self._horizon
        )

    @cached_property
    def _in_one_word(self) -> Instance:
        named = {
            k
            for activity in self.instance.activities
            for mode in activity.modes
            for k in mode.demands
            if self.instance.resources[k].renewable
        }
        taken = sum(self.instance.resources[k].peak.bit_length() + 1 for k in named)
        pools = self._pools.within_bits(max(_WORD_BITS - taken, _WORD_BITS // 3))
        return relaxation(self.instance, self._pools, pools)

    @cached_property
    def for_bounds(self) -> Network:
        return self._network(self._in_one_word, keep_inefficient=False)

    @cached_property
    def whole(self) -> Network:
        """No relaxation: the network in which the general kernel chooses teams."""
        network = self._network(self.instance)
        shortfall = self.instance.people.shortfall
        return network.narrowed(
            [
                tuple(m for m in modes if not shortfall(activity.modes[m]))
                for activity, modes in zip(self.instance.activities, network.modes, strict=True)
            ]
        )

    @cached_property
    def pooled(self) -> Network:
        """For the packed kernels: no maximal lags, and pools of people to guide the starts."""
        links = tuple(replace(link, max_lag=None) for link in self.instance.links)
        instance = self._in_one_word
        return self._network(
            instance if links == instance.links else replace(instance, links=links)
        )

    @cached_property
    def for_models(self) -> Network:
        pools = self._pools.tightest[:_POOLS_IN_A_MODEL]
        return self._network(relaxation(self.instance, self._pools, pools))

    def completed(self, schedule: Schedule) -> Schedule:
        """The schedule with the teams of the work that has started."""
        return with_teams_of(schedule, self._settled) if self._settled else schedule

    def without_started_teams(self, schedule: Schedule) -> Schedule:
        teams = (() if j in self._settled else team for j, team in enumerate(schedule.teams))
        return replace(schedule, teams=tuple(teams))
