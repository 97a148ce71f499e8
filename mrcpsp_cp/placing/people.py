"""Gives each person a bit, and each mode its needs of people, for the kernels that choose teams."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from mrcpsp_cp.native.records import Array
from mrcpsp_cp.placing.team_layout import NEED, NEEDS, PEOPLE_IN_A_WORD, SEATS, Matching
from mrcpsp_cp.presets import TEAMS
from mrcpsp_cp.problem import Instance, Mode

Needs = Mapping[Any, int]
"""How many people a mode needs with each skill, or of the resource with an index."""


class PeopleBits:
    """The people of an instance. Those of one resource are alike, and have a bit each."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        heads = instance.people.heads if instance.needs_teams else {}
        resources = [k for k, count in heads.items() for _ in range(count)]
        self.resource_of = {_bit(position): k for position, k in enumerate(resources)}
        self.bits_of: dict[int, list[int]] = {k: [] for k in heads}
        for bit, k in self.resource_of.items():
            self.bits_of[k].append(bit)
        self.words = max(1, -(-len(resources) // PEOPLE_IN_A_WORD))

    def set_of(self, bits: Iterable[int]) -> Array:
        words = [0] * self.words
        for bit in bits:
            words[bit >> 6] |= 1 << (bit & 63)
        return np.array(words, np.int64)

    def heads_in(self, words: Sequence[int]) -> Counter[int]:
        """How many people of each resource a set has."""
        return Counter(self.resource_of[bit] for bit in _bits_in(words))

    def matching(self, needs: Sequence[Needs]) -> Matching:
        """The tables for these needs, which are by mode. Each thread takes `for_a_thread` of it."""
        rows: dict[str | int, int] = {}
        listed: list[tuple[int, int]] = []
        needs_of = np.zeros(len(needs), NEEDS)
        for m, wanted in enumerate(needs):
            if wanted:
                needs_of[m] = len(listed), len(listed) + len(wanted), sum(wanted.values())
                listed += [(self.words * rows.setdefault(w, len(rows)), wanted[w]) for w in wanted]
        holders = self._instance.people.holders
        able = [holders.get(w, []) if isinstance(w, str) else [w] for w in rows]
        sets = [self.set_of(bit for k in each for bit in self.bits_of[k]) for each in [*able, []]]
        most_needs = max(map(len, needs), default=0)
        return Matching(
            needs=np.array(listed, NEED),
            needs_of=needs_of,
            holders=np.concatenate(sets),
            preferences=np.zeros((1, 0), np.uint16),
            candidates=np.zeros(self.words, np.int64),
            team=np.zeros(self.words, np.int64),
            members=np.zeros(most_needs * self.words, np.int64),
            seats=np.zeros(most_needs, SEATS),
        )

    def for_a_thread(self, matching: Matching, seed: int) -> Matching:
        """With room of its own, and its own tastes in people."""
        tables = matching.needs, matching.needs_of, matching.holders
        room = matching.candidates, matching.team, matching.members, matching.seats
        return Matching(*tables, self._preferences(seed), *(array.copy() for array in room))

    def _preferences(self, seed: int) -> Array:
        """Orders of the people, from the cheapest. All but the first have noise in the prices."""
        if not self.resource_of:
            return np.zeros((1, 0), np.uint16)
        prices = self._prices
        noise = np.random.default_rng(seed % 2**64).normal(size=(TEAMS.tastes, len(prices)))
        spread = np.linspace(0, TEAMS.noise, TEAMS.tastes)[:, None] * prices.mean()
        bits = np.array(list(self.resource_of), np.uint16)
        return np.ascontiguousarray(bits[np.argsort(prices + spread * noise, kind="stable")])

    @cached_property
    def _prices(self) -> Array:
        """A person's price is the scarcity of their skills."""
        instance = self._instance
        work: Counter[str] = Counter()
        for mode in _staffed_modes(instance):
            for skill, count in mode.team_needs.items():
                work[skill] += count * mode.duration
        scarcity = {
            skill: work[skill] / max(1, sum(instance.people.heads[k] for k in holders))
            for skill, holders in instance.people.holders.items()
        }
        skills = (instance.resources[k].skills for k in self.resource_of.values())
        return np.array([sum(scarcity[skill] for skill in each) for each in skills], float)


def _staffed_modes(instance: Instance) -> Iterator[Mode]:
    return (mode for activity in instance.activities for mode in activity.modes if mode.skills)


def _bit(position: int) -> int:
    word, bit = divmod(position, PEOPLE_IN_A_WORD)
    return 64 * word + bit


def _bits_in(words: Sequence[int]) -> Iterator[int]:
    for w, word in enumerate(words):
        while word:
            yield 64 * w + (word & -word).bit_length() - 1
            word &= word - 1
