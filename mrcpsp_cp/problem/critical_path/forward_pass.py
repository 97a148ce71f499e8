"""The one pass along the links that ignores resources, and its step for a single activity."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import dropwhile

from mrcpsp_cp.problem.rules.links import Link
from mrcpsp_cp.problem.time.working_time import Length

Span = tuple[int, int]
Spans = Mapping[int, Span]
"""The start and finish of some activities."""

_MOST_ROUNDS = 100  # along maximal lags


def ready_times(links: Iterable[Link], spans: Spans, start: int, finish: int = 0) -> list[int]:
    """The least start and finish, from these on, that the predecessors with `spans` allow."""
    ready = [start, finish]
    for link in links:
        if before := spans.get(link.predecessor):
            link.push(before, ready)
    return ready


def due_times(links: Iterable[Link], spans: Spans, start: int, finish: int) -> list[int]:
    """The last start and finish, up to these, that the successors with `spans` allow."""
    due = [start, finish]
    for link in links:
        if after := spans.get(link.successor):
            link.pull(due, after)
    return due


def first_span(
    lengths: Iterable[Length], release: int, links: Iterable[Link], spans: Spans
) -> Span:
    """An activity's earliest start and earliest finish, which may need different lengths."""
    ready = ready_times(links, spans, release)
    starts, finishes = zip(*(length.earliest(*ready) for length in lengths), strict=True)
    return min(starts), min(finishes)


def forward_pass(
    lengths: Mapping[int, Sequence[Length]],
    releases: Sequence[int],
    links_into: Sequence[Sequence[Link]],
    back_links: Sequence[Link] = (),
) -> dict[int, Span] | None:
    """The first span of each activity. `lengths` has them in the order of their links.

    The `back_links` are among `links_into`. It gives None if they keep pushing, which only an
    impossible cycle does for ever.
    """
    spans: dict[int, Span] = {}

    def push(j: int) -> None:
        spans[j] = first_span(lengths[j], releases[j], links_into[j], spans)

    def holds(link: Link) -> bool:
        return link.slack(spans[link.predecessor], spans[link.successor]) >= 0

    for _ in range(2 + min(len(back_links), _MOST_ROUNDS)):
        for j in lengths:
            push(j)
        from_the_first_broken = list(dropwhile(holds, back_links))
        if not from_the_first_broken:
            return spans
        for link in from_the_first_broken:
            push(link.successor)
    return None
