"""Chooses the cheapest team among some people, by augmenting paths on bit sets."""

from mrcpsp_cp.native import vectors
from mrcpsp_cp.native.decorators import at, inlined, kernel, whole
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.placing.team_layout import Matching

_UNSEEN = -1
_FIRST = -2  # the newcomer can fill this need
_DEAD = -3  # no path leads from it to an open seat, and none ever will


@inlined
def _count(word: int) -> int:
    """The compiler makes one instruction of this."""
    word = word - (word >> 1 & 0x5555555555555555)
    word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333)
    return ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56


@inlined
def _may_suffice(matching: Matching, needs: Array) -> bool:
    """Hall's condition for all the skills together, and for each alone."""
    words = len(matching.team)
    heads = 0
    for w in range(words):
        heads += _count(matching.candidates[at(w)])
    if heads < needs.size:
        return False
    for n in range(needs.first, needs.end):
        need = matching.needs[at(n)]
        heads = 0
        for w in range(words):
            heads += _count(matching.candidates[at(w)] & matching.holders[at(need.holders + w)])
        if heads < need.count:
            return False
    return True


@inlined
def _flip(matching: Matching, n: int, person: int) -> None:
    matching.members[at(n * len(matching.team) + (person >> 6))] ^= 1 << (person & 63)


@inlined
def _can_fill(matching: Matching, needs: Array, n: int, person: int) -> bool:
    holders = matching.needs[at(needs.first + n)].holders
    return matching.holders[at(holders + (person >> 6))] >> (person & 63) & 1 == 1


@inlined
def _mover(matching: Matching, needs: Array, source: int, target: int) -> int:
    """Someone who fills one need and could fill another, or -1."""
    words = len(matching.team)
    holders = matching.needs[at(needs.first + target)].holders
    for w in range(words):
        able = matching.members[at(source * words + w)] & matching.holders[at(holders + w)]
        if able:
            return 64 * w + vectors.lowest_bit(able)
    return -1


@kernel
def _make_room(matching: Matching, needs: Array, person: int) -> bool:
    """Seat someone all of whose skills are filled, if others can move over."""
    seats = matching.seats
    count = needs.end - needs.first
    queued = 0
    for n in range(count):
        if seats[at(n)].reached_from != _DEAD:
            seats[at(n)].reached_from = _UNSEEN
            if _can_fill(matching, needs, n, person):
                seats[at(n)].reached_from = _FIRST
                seats[at(queued)].queued = n
                queued += 1

    done = 0
    while done < queued:
        source = seats[at(done)].queued
        done += 1
        for n in range(count):
            if seats[at(n)].reached_from != _UNSEEN:
                continue
            mover = _mover(matching, needs, source, n)
            if mover < 0:
                continue
            seats[at(n)].reached_from = source
            seats[at(n)].mover = mover
            if seats[at(n)].open:
                _move_over(matching, n, person)
                return True
            seats[at(queued)].queued = n
            queued += 1
    for position in range(queued):
        seats[at(seats[at(position)].queued)].reached_from = _DEAD
    return False


@inlined
def _move_over(matching: Matching, n: int, newcomer: int) -> None:
    matching.seats[at(n)].open -= 1
    while matching.seats[at(n)].reached_from != _FIRST:
        seats = matching.seats[at(n)]
        _flip(matching, n, seats.mover)
        n = seats.reached_from
        _flip(matching, n, seats.mover)
    _flip(matching, n, newcomer)


@inlined
def _seat(matching: Matching, needs: Array, person: int) -> bool:
    may_move_in = False
    for n in range(needs.end - needs.first):
        if _can_fill(matching, needs, n, person):
            seats = matching.seats[at(n)]
            if seats.open:
                seats.open -= 1
                _flip(matching, n, person)
                return True
            may_move_in |= seats.reached_from != _DEAD
    return may_move_in and _make_room(matching, needs, person)


@kernel
def choose_team(matching: Matching, needs: Array, taste: int) -> bool:
    """Fill `team` from the `candidates`, if they suffice.

    Teams are the bases of a matroid, so taking whoever still fits, cheapest first, is best.
    """
    if not _may_suffice(matching, needs):
        return False
    words = len(matching.team)
    for n in range(needs.end - needs.first):
        matching.seats[at(n)].open = matching.needs[at(needs.first + n)].count
        matching.seats[at(n)].reached_from = _UNSEEN
        for w in range(words):
            matching.members[at(n * words + w)] = 0
    for w in range(words):
        matching.team[at(w)] = 0

    lacking = needs.size
    for position in range(matching.preferences.shape[1]):
        person = whole(matching.preferences[at(taste), at(position)])
        bit = 1 << (person & 63)
        if matching.candidates[at(person >> 6)] & bit and _seat(matching, needs, person):
            matching.team[at(person >> 6)] |= bit
            lacking -= 1
            if not lacking:
                return True
    return False
