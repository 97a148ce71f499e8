"""Prices that prove a lower bound on the makespan, and their check.

Like the checker of schedules, it shares no code with the searches and sees the instance as it
was given. It counts in whole numbers.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import le, mul, sub
from typing import NamedTuple

from mrcpsp_cp.problem.activity import Mode
from mrcpsp_cp.problem.features import FOR_THE_MAKESPAN, Feature, Support
from mrcpsp_cp.problem.instance import Instance

CERTIFICATES = Support("a certificate", FOR_THE_MAKESPAN | {Feature.SKILLS, Feature.PARTS})

_RATE_STEPS = 25


@dataclass(frozen=True)
class Certificate:
    """A price for each period of each mode, by activity, and for each unit of a budget, by name.

    Each activity costs at least its cheapest mode's time and spending. Those costs, less the
    price of the budgets, are `work`. No modes that can run in one period have prices that sum
    to more than `weight`. So the makespan is at least `work` / `weight`.
    """

    modes: tuple[tuple[int, ...], ...]
    budgets: Mapping[str, int]
    work: int
    weight: int

    @property
    def bound(self) -> int:
        """The lower bound on the makespan that it proves."""
        return -(-self.work // self.weight)


class _Item(NamedTuple):
    """A mode that has a price. `gain` is what that has beyond its demands at some rates."""

    price: int
    gain: int
    activity: int
    demands: tuple[int, ...]


def certificate_faults(instance: Instance, certificate: Certificate) -> list[str]:
    """Check a certificate of a lower bound, in whole numbers and without any solver.

    Args:
        instance: The problem that it is about.
        certificate: The prices.

    Returns:
        Why it does not prove its bound. An empty list means that it does.
    """
    prices = certificate.modes
    rates = certificate.budgets
    budgets = {r.name: k for k, r in enumerate(instance.resources) if r.is_budget}
    if lacking := CERTIFICATES.lacks(instance):
        return [f"a certificate proves nothing under {', '.join(lacking)}"]
    if [*map(len, prices)] != [len(a.modes) for a in instance.activities] or rates.keys() - budgets:
        return ["the certificate's prices are not for this instance's modes and budgets"]
    if min([certificate.weight - 1, *rates.values(), *chain(*prices)]) < 0:
        return ["the certificate has a negative price, or no weight"]

    def spending(amounts: Mapping[int, int]) -> int:
        return sum(rate * amounts.get(budgets[name], 0) for name, rate in rates.items())

    modes = _possible_modes(instance)
    work = -spending({k: resource.capacity for k, resource in enumerate(instance.resources)})
    for price_of, possible in zip(prices, modes, strict=True):
        costs = (
            price_of[m] * mode.duration + spending(mode.demands) for m, mode in possible.items()
        )
        work += min(costs, default=0)
    if work != certificate.work:
        return [f"the certificate's prices give a work of {work}, not {certificate.work}"]
    if heavy := _heavier_set(instance, modes, prices, certificate.weight):
        names = ", ".join(map(instance.label, sorted(heavy)))
        return [f"{names} can overlap, and then outweigh the certificate's {certificate.weight}"]
    return []


def _possible_modes(instance: Instance) -> list[dict[int, Mode]]:
    """Those that exceed no capacity, and no budget if all other activities spend least."""
    modes = [dict(enumerate(activity.modes)) for activity in instance.activities]
    count = None
    while count != (count := sum(map(len, modes))):
        for k, resource in enumerate(instance.resources):
            least = [
                min((m.demands.get(k, 0) for m in possible.values()), default=0)
                for possible in modes
            ]
            spare = resource.capacity - sum(least)
            for possible, cheapest in zip(modes, least, strict=True):
                most = resource.peak if resource.renewable else cheapest + spare
                for m, mode in list(possible.items()):
                    if mode.demands.get(k, 0) > most and (mode.duration or resource.is_budget):
                        del possible[m]
    return modes


def _heavier_set(
    instance: Instance, modes: list[dict[int, Mode]], prices: Sequence[Sequence[int]], weight: int
) -> list[int]:
    """Activities that can run in one period at prices that sum to more than `weight`, if any."""
    renewables = [k for k, resource in enumerate(instance.resources) if resource.renewable]
    peaks = tuple(instance.resources[k].peak for k in renewables)
    items = []
    for j, possible in enumerate(modes):
        timed = (
            (prices[j][m], mode) for m, mode in possible.items() if mode.duration and prices[j][m]
        )
        kept: list[_Item] = []
        for price, mode in sorted(timed, key=lambda pair: -pair[0]):
            demands = tuple(mode.demands.get(k, 0) for k in renewables)
            if not any(all(map(le, dearer.demands, demands)) for dearer in kept):
                kept.append(_Item(price, price, j, demands))
        items += kept
    apart = _ordered_pairs(instance)
    rates = [0] * len(peaks)
    for _ in range(3):
        rates = _better_rates(_chains(items, apart), rates, peaks, weight)
        items = [i._replace(gain=i.price - sum(map(mul, rates, i.demands))) for i in items]

    def extend(chains: list[list[_Item]], room: tuple[int, ...], spare: int) -> list[int] | None:
        """A set takes one item of a chain at most, so the chains' best items bound its weight."""
        if spare < 0:
            return []
        by_price = 0
        by_gain = sum(map(mul, rates, room))
        for c, chain_items in enumerate(chains):
            for price, gain, j, demands in chain_items:
                if by_gain + gain <= spare:
                    break
                if by_price + price > spare:
                    left = tuple(map(sub, room, demands))
                    near = apart[j]
                    need = spare - by_gain - gain
                    rest = (
                        [
                            i
                            for i in earlier
                            if i.gain > need
                            and i.activity not in near
                            and all(map(le, i.demands, left))
                        ]
                        for earlier in chains[:c]
                    )
                    if (found := extend([*filter(None, rest)], left, spare - price)) is not None:
                        return [j, *found]
            by_price = by_price + max(chain_items).price
            by_gain = by_gain + max(chain_items[0].gain, 0)
        return None

    return extend(_chains(items, apart), peaks, weight) or []


def _ordered_pairs(instance: Instance) -> list[set[int]]:
    """For each activity: itself, and those that links keep wholly before or after it."""
    before: list[set[int]] = [{j} for j in range(len(instance.activities))]
    for j in instance.order:
        for link in instance.links_into[j]:
            if link.type == "FS" and link.lag >= 0:
                before[j] |= before[link.predecessor]
    return [
        earlier | {i for i, other in enumerate(before) if j in other}
        for j, earlier in enumerate(before)
    ]


def _chains(items: list[_Item], apart: list[set[int]]) -> list[list[_Item]]:
    """The items in groups of which no two overlap, each by falling gain."""
    chains: list[list[_Item]] = []
    for item in sorted(items, key=lambda item: -item.gain):
        homes = [c for c in chains if all(i.activity in apart[item.activity] for i in c)]
        if not homes:
            chains.append([])
        with_activity = (c for c in homes if any(i.activity == item.activity for i in c))
        next(with_activity, (homes or chains[-1:])[0]).append(item)
    return chains


def _better_rates(
    chains: list[list[_Item]], rates: list[int], peaks: tuple[int, ...], weight: int
) -> list[int]:
    """Subgradient steps on the prices of the renewables. Any prices are valid; good ones prune."""
    best = math.inf, rates
    for step in range(_RATE_STEPS):
        tops = [
            max((i.price - sum(map(mul, rates, i.demands)), i.demands) for i in c) for c in chains
        ]
        bound = sum(map(mul, rates, peaks)) + sum(max(gain, 0) for gain, _ in tops)
        best = min(best, (bound, rates))
        slopes = [
            sum(demands[k] for gain, demands in tops if gain > 0) / max(peak, 1) - 1
            for k, peak in enumerate(peaks)
        ]
        length = max(bound - weight, 0) / (0.1 + sum(s * s for s in slopes)) / (1 + step / 4)
        rates = [
            max(0, rate + round(length * slope / max(peak, 1)))
            for rate, slope, peak in zip(rates, slopes, peaks, strict=True)
        ]
    return best[1]
