"""Heavy compatible sets under given prices: quickly by exchanges, or exactly by branch and bound.

Both weigh a mode's price against its shares of the renewables, at rates that a subgradient
search tunes. Any rates give a valid bound.
"""

from mrcpsp_cp.native.decorators import at, inlined, kernel, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.proofs.kernels.sorting import sort
from mrcpsp_cp.proofs.layout import Modes, SetSearch

_INDEX_BITS = 16
_INDEX, _KEY_SCALE = 2**_INDEX_BITS - 1, 2.0**20


@inlined
def _key(value: float, index: int) -> int:
    """Sorts high values first."""
    return whole(-min(max(value, -1e6), 1e6) * _KEY_SCALE) << _INDEX_BITS | index


@inlined
def fits(modes: Modes, room: int) -> bool:
    return room & modes.guards == modes.guards


@kernel
def list_items(modes: Modes, search: SetSearch, prices: Array) -> int:
    """List the modes that have a price, unless another of their activity is dearer and leaner."""
    count = 0
    for m in range(len(modes.owner)):
        j, is_needed = modes.owner[m], prices[m] > 0
        for other in range(modes.first[j], modes.first[j + 1] if is_needed else 0):
            is_leaner = fits(modes, (modes.word[m] | modes.guards) - modes.word[other])
            is_needed &= not (is_leaner and prices[other] > prices[m])
        if is_needed:
            item = search.items[count]
            item.price, item.word, item.mode, item.owner = prices[m], modes.word[m], m, j
            count += 1
    _apply_rates(modes, search, count)
    return count


@kernel
def _apply_rates(modes: Modes, search: SetSearch, count: int) -> None:
    for i in range(count):
        item, cost = search.items[i], 0.0
        for k in range(len(search.rates)):
            cost += search.rates[k] * modes.share[item.mode, k]
        item.cost, item.gain = cost, item.price - cost


@kernel
def form_cliques(modes: Modes, search: SetSearch, count: int) -> None:
    """Part the activities into cliques, of which no two overlap, and list the items by clique."""
    keys, items, cliques = search.keys, search.items, 0
    for j in range(len(search.cliques)):
        search.cliques[j] = -1
    for i in range(count):
        keys[i] = _key(items[i].gain, i)
    sort(keys, count)
    for position in range(count):
        item = search.sorted[position]
        search.sorted[position] = items[keys[position] & _INDEX]
        if search.cliques[item.owner] < 0:
            clique = 0
            while clique < cliques and search.blocked[clique, item.owner]:
                clique += 1
            blocked, apart = search.blocked[clique], modes.apart[item.owner]
            for j in range(len(blocked)):
                blocked[j] = (blocked[j] & (clique < cliques)) | (not apart[j])
            search.cliques[item.owner], cliques = clique, max(cliques, clique + 1)
        item.clique = search.cliques[item.owner]
        keys[position] = whole(item.clique) << _INDEX_BITS | position
    sort(keys, count)
    for i in range(count):
        items[i] = search.sorted[keys[i] & _INDEX]


@kernel
def tune_rates(modes: Modes, search: SetSearch, count: int, goal: float, steps: int) -> None:
    """Move the rates so that their bound on the heaviest set falls toward `goal`."""
    items, use, rates = search.items, search.use, search.rates
    for step in range(steps):
        bound, top = 0.0, 0
        for k in range(len(use)):
            use[k], bound = -1.0, bound + rates[k]
        for i in range(count):
            top = i if items[i].gain > items[top].gain else top
            if i + 1 == count or items[i + 1].clique != items[i].clique:
                for k in range(len(use) if items[top].gain > 0 else 0):
                    use[k] += modes.share[items[top].mode, k]
                bound, top = bound + max(items[top].gain, 0.0), i + 1
        norm = 0.1
        for k in range(len(use)):
            norm += use[k] ** 2 if rates[k] > 0 or use[k] > 0 else 0.0
        for k in range(len(use)):
            rates[k] = max(0.0, rates[k] + use[k] * max(bound - goal, 0.0) / norm / (2 + step))
        _apply_rates(modes, search, count)


@kernel
def order_by_yield(search: SetSearch, count: int) -> None:
    for i in range(count):
        item = search.items[i]
        search.keys[i] = _key(item.price / (item.cost + 0.02), i)
    sort(search.keys, count)
    for i in range(count):
        search.sorted[i] = search.items[search.keys[i] & _INDEX]


@kernel
def grow_set(modes: Modes, search: SetSearch, count: int, seed: int, skips: int) -> float:
    """From one item, add others or exchange one for another while that gains.

    The first pass omits items by the bits of `skips`. Leaves the modes in `chosen`, after their
    number, and returns their weight.
    """
    items, chosen = search.sorted, search.chosen
    size, room, weight, passes = 1, modes.room - items[seed].word, items[seed].price, 0
    chosen[1], before = seed, 0.0
    while passes < 2 or (weight > before and passes < 5):
        before = weight
        for i in range(count):
            item, clashes, out = items[i], 0, 0
            if passes == 0 and (skips >> (i & 31) & 1 or not fits(modes, room - item.word)):
                continue
            for p in range(1, size + 1):
                if modes.apart[item.owner, items[at(chosen[p])].owner]:
                    clashes, out = clashes + 1, p
            if clashes == 0 and fits(modes, room - item.word):
                size += 1
                chosen[size], room, weight = i, room - item.word, weight + item.price
            elif passes and clashes <= 1:
                gain, place = 1e-12, 0
                for p in range(out if clashes else 1, (out if clashes else size) + 1):
                    old = items[at(chosen[p])]
                    if item.price - old.price > gain and fits(modes, room + old.word - item.word):
                        gain, place = item.price - old.price, p
                if place:
                    room += items[chosen[place]].word - item.word
                    chosen[place], weight = i, weight + gain
        passes += 1
    chosen[0] = size
    for p in range(1, size + 1):
        chosen[p] = items[chosen[p]].mode
    return weight


@inlined
def _list_candidates(modes: Modes, search: SetSearch, depth: int, owner: int, need: float) -> None:
    """Keep for a level those of the level above that fit, and whose gain is more than `need`."""
    level, apart = search.levels[depth], modes.apart[owner]
    above, below = search.candidates[depth - 1], search.candidates[depth]
    count, clique, prices, gains, own_price, own_gain = 0, -1, 0.0, 0.0, 0.0, 0.0
    for position in range(search.levels[depth - 1].left):
        item = search.items[above[position].item]
        if item.gain > need and not apart[item.owner] and fits(modes, level.room - item.word):
            if item.clique != clique:
                prices, gains, own_price, own_gain = prices + own_price, gains + own_gain, 0.0, 0.0
            clique = whole(item.clique)
            own_price, own_gain = max(own_price, item.price), max(own_gain, item.gain)
            kept = below[at(count)]
            kept.item, kept.prices, kept.gains = above[position].item, prices, gains
            kept.own_price, kept.own_gain = own_price, own_gain
            count += 1
    level.left = count


@kernel
def _open_root(modes: Modes, search: SetSearch, count: int) -> None:
    root = search.levels[0]
    root.left, root.room, root.weight, root.credit = count, modes.room, 0.0, 0.0
    for rate in search.rates:
        root.credit += rate
    prices = gains = own_price = own_gain = 0.0
    for i in range(count):
        item, candidate = search.items[i], search.candidates[0, i]
        if i and item.clique != search.items[i - 1].clique:
            prices, gains, own_price, own_gain = prices + own_price, gains + own_gain, 0.0, 0.0
        own_price, own_gain = max(own_price, item.price), max(own_gain, item.gain)
        candidate.item, candidate.prices, candidate.gains = i, prices, gains
        candidate.own_price, candidate.own_gain = own_price, own_gain


@kernel
def heaviest_set(
    modes: Modes, search: SetSearch, count: int, known: float, slack: float, most: int, halt: Array
) -> tuple[float, int]:
    """A weight that no compatible set exceeds, and the steps taken. With `most` steps it is 0.

    It is `slack` times the heaviest set found, or times `known`. A set heavier than that is left
    in `best`. A set takes at most one item of each clique, so their best items bound it.
    """
    _open_root(modes, search, count)
    levels, depth, steps, limit = search.levels, 0, 0, known * slack
    while depth >= 0:
        level = levels[at(depth)]
        level.left -= 1
        if level.left < 0:
            depth -= 1
            continue
        candidate = search.candidates[at(depth), at(level.left)]
        item, spare = search.items[candidate.item], limit - level.weight
        by_gains = level.credit + candidate.gains
        if min(candidate.prices + candidate.own_price, by_gains + candidate.own_gain) <= spare:
            depth -= 1
        elif min(candidate.prices + item.price, by_gains + item.gain) > spare:
            steps += level.left + 8
            if steps > most or halt[0]:
                return 0.0, steps
            depth += 1
            child, search.chosen[at(depth)] = levels[at(depth)], item.mode
            child.room, child.weight = level.room - item.word, level.weight + item.price
            child.credit = level.credit - item.cost
            if child.weight > known:
                known, limit, search.best[0] = child.weight, child.weight * slack, depth
                for p in range(1, depth + 1):
                    search.best[p] = search.chosen[p]
            need = limit - child.weight - child.credit - candidate.gains
            _list_candidates(modes, search, depth, item.owner, need)
    return limit, steps
