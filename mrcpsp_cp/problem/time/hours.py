"""The part of a day that is worked."""

from collections.abc import Iterable

Hours = tuple[tuple[int, int], ...]
"""Spans of minutes from midnight, in order."""

MIDNIGHT = 24 * 60
WHOLE_DAY: Hours = ((0, MIDNIGHT),)
OFFICE_HOURS: Hours = (8 * 60, 12 * 60), (13 * 60, 17 * 60)


def minutes_in(hours: Hours) -> int:
    return sum(end - start for start, end in hours)


def minutes_before(hours: Hours, minute: int) -> int:
    """How many minutes are worked before a time of day."""
    return sum(min(minute, end) - start for start, end in hours if start < minute)


def are_in_order(hours: Hours) -> bool:
    edges = [0, *(minute for span in hours for minute in span), MIDNIGHT]
    return edges == sorted(edges)


def merged(spans: Iterable[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    """Spans in order, with those that touch made one and the empty ones left out."""
    joined: list[tuple[int, int]] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if joined and start <= joined[-1][1]:
            start, earlier_end = joined.pop()
            end = max(end, earlier_end)
        joined.append((start, end))
    return tuple(joined)


def joined_hours(*several: Hours) -> Hours:
    return merged(span for hours in several for span in hours)


def common_hours(hours: Hours, others: Hours) -> Hours:
    return merged((max(a, c), min(b, d)) for a, b in hours for c, d in others)


def hours_in_words(hours: Hours) -> str:
    def clock(minute: int) -> str:
        return f"{minute // 60}:{minute % 60:02}"

    return " ".join(f"{clock(start)}-{clock(end)}" for start, end in hours)
