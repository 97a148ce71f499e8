"""The dates that links and calendars alone give, as a planning tool works them out."""

from collections.abc import Mapping

from mrcpsp_cp.problem import Instance, Link

Span = tuple[int, int]
Spans = Mapping[int, Span]
"""The start and finish of some activities."""


def first_span(instance: Instance, j: int, release: int, links: list[Link], spans: Spans) -> Span:
    """The earliest start and the earliest finish, in any modes, that these allow an activity."""
    ready = [release, 0]
    for link in links:
        link.push(spans[link.predecessor], ready)
    modes = range(len(instance.activities[j].modes))
    starts, finishes = zip(*(instance.first_span(j, m, *ready) for m in modes), strict=True)
    return min(starts), min(finishes)


def last_span(instance: Instance, j: int, end: int, links: list[Link], spans: Spans) -> Span | None:
    """The latest in its first mode that ends by then, given the spans of its successors."""
    due = [end, end]
    for link in links:
        link.pull(due, spans[link.successor])
    return instance.length(j, 0).latest(*due)


def links_from(instance: Instance) -> list[list[Link]]:
    out: list[list[Link]] = [[] for _ in instance.activities]
    for link in instance.timed_links:
        out[link.predecessor].append(link)
    return out


def tool_spans(instance: Instance) -> dict[int, Span]:
    """Each activity as early as it can be, and then those that ask for it as late."""
    spans: dict[int, Span] = {}
    for j in instance.order:
        links = [link for link in instance.links_into[j] if not link.is_soft]
        spans[j] = first_span(instance, j, instance.releases[j], links, spans)
    end = max(finish for _, finish in spans.values())
    successors = links_from(instance)
    for j in reversed(instance.order):
        activity = instance.activities[j]
        if activity.as_late_as_possible:
            latest = end if activity.deadline is None else min(end, activity.deadline)
            spans[j] = max(spans[j], last_span(instance, j, latest, successors[j], spans) or (0, 0))
    return spans
