"""Turns any keys into a list in which each activity follows its predecessors."""

from mrcpsp_cp.native.decorators import at, inlined, kernel
from mrcpsp_cp.placing.kernels.links import links_from, links_into
from mrcpsp_cp.placing.layout import Problem
from mrcpsp_cp.placing.search_layout import Lists

_DIGIT = 8  # bits


@kernel
def list_for_forward(problem: Problem, lists: Lists) -> None:
    """Sort by the keys, with each activity as urgent as any that waits for it."""
    keys = lists.keys
    for j in problem.precedence_order[::-1]:
        for link in links_from(problem, j):
            if not link.is_back:
                keys[j] = min(keys[j], keys[link.successor])
    _sort(problem, lists)


@kernel
def list_for_backward(problem: Problem, lists: Lists) -> None:
    """Sort by the keys, with each activity as late as any that it waits for."""
    keys = lists.keys
    for j in problem.precedence_order:
        for link in links_into(problem, j):
            if not link.is_back:
                keys[j] = max(keys[j], keys[link.predecessor])
    _sort(problem, lists)


@kernel
def _sort(problem: Problem, lists: Lists) -> None:
    """A radix sort. It is stable, so that equal keys stay in the order of the links."""
    least = most = lists.keys[0]
    for position, key in enumerate(lists.keys):
        least = min(least, key)
        most = max(most, key)
        lists.order[position] = problem.precedence_order[position]
    shift = 0
    while most - least >> shift:
        _sort_by_digit(lists, least, shift)
        shift += _DIGIT


@inlined
def _digit(key: int, shift: int) -> int:
    return at(key >> shift & (1 << _DIGIT) - 1)


@inlined
def _sort_by_digit(lists: Lists, least: int, shift: int) -> None:
    counts = lists.counts
    for digit in range(len(counts)):
        counts[digit] = 0
    for position, j in enumerate(lists.order):
        lists.unsorted[position] = j
        counts[_digit(lists.keys[j] - least, shift)] += 1
    first = 0
    for digit, count in enumerate(counts):
        counts[digit] = first
        first += count
    for j in lists.unsorted:
        digit = _digit(lists.keys[j] - least, shift)
        lists.order[counts[digit]] = j
        counts[digit] += 1
