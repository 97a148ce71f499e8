"""Heavy compatible sets under given prices: quickly by exchanges, or exactly by branch and bound.

Both weigh a mode's price against its shares of the renewables, at rates that a subgradient
search tunes. Any rates give a valid bound.
"""

from mrcpsp_cp.native.decorators import at, inlined, kernel, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.proofs.kernels.sorting import sort
from mrcpsp_cp.proofs.layout import Modes, SetSearch

_INDEX_BITS = 16
_INDEX = 2**_INDEX_BITS - 1
_KEY_SCALE = 2.0**20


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
        j = modes.owner[m]
        is_needed = prices[m] > 0
        for other in range(modes.first[j], modes.first[j + 1] if is_needed else 0):
            is_leaner = fits(modes, (modes.word[m] | modes.guards) - modes.word[other])
            is_needed &= not (is_leaner and prices[other] > prices[m])
        if is_needed:
            item = search.items[count]
            item.price = prices[m]
            item.word = modes.word[m]
            item.mode = m
            item.owner = j
            count += 1
    _apply_rates(modes, search, count)
    return count


@kernel
def _apply_rates(modes: Modes, search: SetSearch, count: int) -> None:
    for i in range(count):
        item = search.items[i]
        cost = 0.0
        for k in range(len(search.rates)):
            cost += search.rates[k] * modes.share[item.mode, k]
        item.cost = cost
        item.gain = item.price - cost


@kernel
def form_cliques(modes: Modes, search: SetSearch, count: int) -> None:
    """Part the activities into cliques, of which no two overlap, and list the items by clique."""
    keys = search.keys
    items = search.items
    cliques = 0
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
            blocked = search.blocked[clique]
            apart = modes.apart[item.owner]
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
    items = search.items
    use = search.use
    rates = search.rates
    for step in range(steps):
        bound = 0.0
        top = 0
        for k in range(len(use)):
            use[k] = -1.0
            bound = bound + rates[k]
        for i in range(count):
            top = i if items[i].gain > items[top].gain else top
            if i + 1 == count or items[i + 1].clique != items[i].clique:
                for k in range(len(use) if items[top].gain > 0 else 0):
                    use[k] += modes.share[items[top].mode, k]
                bound = bound + max(items[top].gain, 0.0)
                top = i + 1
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
    items = search.sorted
    chosen = search.chosen
    size = 1
    room = modes.room - items[seed].word
    weight = items[seed].price
    passes = 0
    chosen[1] = seed
    before = 0.0
    while passes < 2 or (weight > before and passes < 5):
        before = weight
        for i in range(count):
            item = items[i]
            clashes = 0
            out = 0
            if passes == 0 and (skips >> (i & 31) & 1 or not fits(modes, room - item.word)):
                continue
            for p in range(1, size + 1):
                if modes.apart[item.owner, items[at(chosen[p])].owner]:
                    clashes = clashes + 1
                    out = p
            if clashes == 0 and fits(modes, room - item.word):
                size += 1
                chosen[size] = i
                room = room - item.word
                weight = weight + item.price
            elif passes and clashes <= 1:
                gain = 1e-12
                place = 0
                for p in range(out if clashes else 1, (out if clashes else size) + 1):
                    old = items[at(chosen[p])]
                    if item.price - old.price > gain and fits(modes, room + old.word - item.word):
                        gain = item.price - old.price
                        place = p
                if place:
                    room += items[chosen[place]].word - item.word
                    chosen[place] = i
                    weight = weight + gain
        passes += 1
    chosen[0] = size
    for p in range(1, size + 1):
        chosen[p] = items[chosen[p]].mode
    return weight


@inlined
def _list_candidates(modes: Modes, search: SetSearch, depth: int, owner: int, need: float) -> None:
    """Keep for a level those of the level above that fit, and whose gain is more than `need`."""
    level = search.levels[depth]
    apart = modes.apart[owner]
    above = search.candidates[depth - 1]
    below = search.candidates[depth]
    count = 0
    clique = -1
    prices = 0.0
    gains = 0.0
    own_price = 0.0
    own_gain = 0.0
    for position in range(search.levels[depth - 1].left):
        item = search.items[above[position].item]
        if item.gain > need and not apart[item.owner] and fits(modes, level.room - item.word):
            if item.clique != clique:
                prices = prices + own_price
                gains = gains + own_gain
                own_price = 0.0
                own_gain = 0.0
            clique = whole(item.clique)
            own_price = max(own_price, item.price)
            own_gain = max(own_gain, item.gain)
            kept = below[at(count)]
            kept.item = above[position].item
            kept.prices = prices
            kept.gains = gains
            kept.own_price = own_price
            kept.own_gain = own_gain
            count += 1
    level.left = count


@kernel
def _open_root(modes: Modes, search: SetSearch, count: int) -> None:
    root = search.levels[0]
    root.left = count
    root.room = modes.room
    root.weight = 0.0
    root.credit = 0.0
    for rate in search.rates:
        root.credit += rate
    prices = gains = own_price = own_gain = 0.0
    for i in range(count):
        item = search.items[i]
        candidate = search.candidates[0, i]
        if i and item.clique != search.items[i - 1].clique:
            prices = prices + own_price
            gains = gains + own_gain
            own_price = 0.0
            own_gain = 0.0
        own_price = max(own_price, item.price)
        own_gain = max(own_gain, item.gain)
        candidate.item = i
        candidate.prices = prices
        candidate.gains = gains
        candidate.own_price = own_price
        candidate.own_gain = own_gain


@kernel
def heaviest_set(
    modes: Modes, search: SetSearch, count: int, known: float, slack: float, most: int, halt: Array
) -> tuple[float, int]:
    """A weight that no compatible set exceeds, and the steps taken. With `most` steps it is 0.

    It is `slack` times the heaviest set found, or times `known`. A set heavier than that is left
    in `best`. A set takes at most one item of each clique, so their best items bound it.
    """
    _open_root(modes, search, count)
    levels = search.levels
    depth = 0
    steps = 0
    limit = known * slack
    while depth >= 0:
        level = levels[at(depth)]
        level.left -= 1
        if level.left < 0:
            depth -= 1
            continue
        candidate = search.candidates[at(depth), at(level.left)]
        item = search.items[candidate.item]
        spare = limit - level.weight
        by_gains = level.credit + candidate.gains
        if min(candidate.prices + candidate.own_price, by_gains + candidate.own_gain) <= spare:
            depth -= 1
        elif min(candidate.prices + item.price, by_gains + item.gain) > spare:
            steps += level.left + 8
            if steps > most or halt[0]:
                return 0.0, steps
            depth += 1
            child = levels[at(depth)]
            search.chosen[at(depth)] = item.mode
            child.room = level.room - item.word
            child.weight = level.weight + item.price
            child.credit = level.credit - item.cost
            if child.weight > known:
                known = child.weight
                limit = child.weight * slack
                search.best[0] = depth
                for p in range(1, depth + 1):
                    search.best[p] = search.chosen[p]
            need = limit - child.weight - child.credit - candidate.gains
            _list_candidates(modes, search, depth, item.owner, need)
    return limit, steps
