"""A plan with skills as a plain one that has all of its schedules, and more.

By Hall's condition, the people who have any of some skills are one renewable resource, and a task
needs of it the sum of its needs in those skills. Any choice of such sets gives a relaxation.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from mrcpsp_cp.problem import Instance, Link, Mode, Resource
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.variants.named_teams import barred, barring, unused_name, with_modes

STAFF_RELAXATION = Support("the relaxation of the skills", OF_PLANS | {Feature.SKILLS})

_BEAM = 30  # sets of skills of each size
_LARGEST_SET = 8  # beside that of all skills


class Pools:
    """The sets of people that limit a plan most, the tightest first. Each is a bit set."""

    def __init__(self, instance: Instance) -> None:
        STAFF_RELAXATION.require(instance)
        self._instance = instance
        self._people = instance.people
        self._holders = {
            skill: sum(1 << k for k in holders) for skill, holders in self._people.holders.items()
        }
        self._work = self._work_by_skill()
        self._groups = [
            (1 << k, heads - 1) for k, heads in self._people.heads.items() if heads != 1
        ]
        self.tightest = sorted(set(self._candidates()), key=lambda pool: (-self._load(pool), pool))

    def _work_by_skill(self) -> Counter[str]:
        """With each activity's modes taken equally."""
        work: Counter[str] = Counter()
        for activity in self._instance.activities:
            for mode in activity.modes:
                for skill in mode.team_needs.keys() & self._holders.keys():
                    work[skill] += 1 + mode.duration * mode.skills[skill] // len(activity.modes)
        return work

    def heads(self, pool: int) -> int:
        return pool.bit_count() + sum(others for bit, others in self._groups if pool & bit)

    def skills(self, pool: int) -> list[str]:
        """Those that nobody outside it has."""
        return [skill for skill in self._work if not self._holders[skill] & ~pool]

    def _load(self, pool: int) -> float:
        return sum(self._work[skill] for skill in self.skills(pool)) / max(self.heads(pool), 1)

    def _candidates(self) -> Iterator[int]:
        """A beam search, since there are too many sets to try them all."""
        singles = {self._holders[skill] for skill in self._work}
        everyone = 0
        for pool in singles:
            everyone |= pool
        yield from {*singles, everyone} - {0}
        load = cache(self._load)
        beam = tight = sorted(sorted(singles), key=load)[-_BEAM:]
        for _ in range(_LARGEST_SET - 1):
            wider = {pool | single for pool in beam for single in tight} - set(beam)
            beam = sorted(sorted(wider), key=load)[-_BEAM:]
            yield from beam

    def within_bits(self, bits: int) -> list[int]:
        """The tightest, as far as their capacities and a guard bit for each fit a word."""
        kept = []
        for pool in self.tightest:
            if (needed := self.heads(pool).bit_length() + 1) <= bits:
                kept.append(pool)
                bits -= needed
        return kept


def relaxation(instance: Instance, pools: Pools, chosen: list[int]) -> Instance:
    """With a resource for each `chosen` pool. A mode that no team can staff is ruled out."""
    people = instance.people
    chosen = chosen[: max(0, Limit.RESOURCES.most - len(instance.resources) - 1)]
    first = len(instance.resources) + 1
    rows = [(first + r, pool, set(pools.skills(pool))) for r, pool in enumerate(chosen)]

    def relaxed(mode: Mode) -> Mode:
        if people.shortfall(mode):
            return barred(instance, mode)
        needs = mode.team_needs
        named = {k: n // people.unit(k) for k, n in mode.demands.items() if k in people.heads}
        demands = dict(mode.demands)
        for row, pool, skills in rows:
            count = sum(n for skill, n in needs.items() if skill in skills)
            if count := count + sum(n for k, n in named.items() if pool >> k & 1):
                demands[row] = count
        return replace(mode, demands=demands, skills={})

    further = [barring(instance)]
    for _, pool, skills in rows:
        name = unused_name(instance, f"the people with {' or '.join(sorted(skills))}")
        is_released = any(instance.resources[k].is_released for k in people.heads if pool >> k & 1)
        further.append(Resource(name, pools.heads(pool), is_released=is_released))
    modes = [[relaxed(mode) for mode in activity.modes] for activity in instance.activities]
    return with_modes(instance, modes, further, links=tuple(_lasting_links(instance)))


def _lasting_links(instance: Instance) -> Iterator[Link]:
    """A team's pause puts a finish later, which may be what meets a link. So those links go."""
    stretching = instance.pausing_with_teams
    for link in instance.links:
        if link.type.to_finish and link.successor in stretching:
            continue
        is_pulled = link.type.from_finish and link.predecessor in stretching
        yield replace(link, max_lag=None) if is_pulled else link


def relaxed_for_bounds(instance: Instance, most_pools: int = 40) -> Instance:
    """Itself, if it needs no teams."""
    if not instance.needs_teams:
        return instance
    pools = Pools(instance)
    return relaxation(instance, pools, pools.tightest[:most_pools])
