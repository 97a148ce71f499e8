"""Precedence links between activities: what each demands, and the check that it holds."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from mrcpsp_cp.problem.errors import InputError
from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.placement import Placements
from mrcpsp_cp.problem.rules.base import Rule, range_faults
from mrcpsp_cp.problem.time.count_by_dates import next_working_period, periods_worked
from mrcpsp_cp.problem.time.work_calendar import WorkCalendar

Span = Sequence[Any]
"""An activity's start and finish: numbers, or a solver's expressions."""


class LinkType(StrEnum):
    """Which end of the predecessor (first letter) holds back which end of the successor."""

    FS = "FS"
    SS = "SS"
    FF = "FF"
    SF = "SF"

    def __init__(self, letters: str) -> None:
        self.from_finish = letters[0] == "F"
        self.to_finish = letters[1] == "F"

    @classmethod
    def named(cls, text: object) -> "LinkType":
        if (letters := str(text).strip().upper()) not in cls.__members__:
            raise InputError(f'a link\'s type is FS, SS, FF or SF, not "{text}"')
        return cls(letters)


@dataclass(frozen=True, slots=True)
class Link:
    """A least, and perhaps a greatest, distance between an end of one activity and of another.

    The methods are about `lag`; `back` is about `max_lag`. They count every period: an instance's
    `timed_links` heed the calendars.

    Attributes:
        predecessor: The index of the activity that holds the other back.
        successor: The other's index.
        type: Which two ends it ties.
        lag: The least periods between them. It may be negative.
        max_lag: The most, if there is a limit.
        calendar: The time that both lags count, if not every period.
        is_soft: Whether it is dropped if no schedule meets all that is soft.
    """

    predecessor: int
    successor: int
    type: LinkType = LinkType.FS
    lag: int = 0
    max_lag: int | None = None
    calendar: WorkCalendar | None = None
    is_soft: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.type, LinkType):
            object.__setattr__(self, "type", LinkType.named(self.type))

    @property
    def is_sequential(self) -> bool:
        """Whether the successor always starts after the predecessor has finished."""
        return self.type is LinkType.FS and self.lag >= 0

    @property
    def back(self) -> "Link | None":
        """The maximal lag, as a link from the successor to the predecessor."""
        if self.max_lag is None:
            return None
        return Link(self.successor, self.predecessor, LinkType(self.type[::-1]), -self.max_lag)

    @property
    def least_lag(self) -> int:
        """The fewest periods that it ever demands between its ends."""
        return self.lag

    def longest_lag(self, *, once_steady: bool = False) -> int:
        """The most periods that it ever demands between its ends."""
        return self.lag

    @property
    def linear(self) -> "Link":
        """A link that counts every period, and that holds whenever this one does."""
        return self

    def slack(self, before: Span, after: Span) -> Any:
        """By how much the successor could come sooner. The link holds if this is not negative."""
        return after[self.type.to_finish] - before[self.type.from_finish] - self.lag

    def push(self, before: Span, after: list[int]) -> None:
        """Put off the successor's start or finish as far as the link demands."""
        after[self.type.to_finish] -= min(0, self.slack(before, after))

    def pull(self, before: list[int], after: Span) -> None:
        """Bring forward the predecessor's start or finish as far as the link demands."""
        before[self.type.from_finish] += min(0, self.slack(before, after))


class Links(Rule):
    """Every link holds. The check counts lags by dates, and does not use `Link.slack`."""

    def faults(self) -> Iterator[str]:
        activities = len(self.instance.activities)
        most = Limit.HORIZON.most
        Limit.LINKS.enforce(len(self.instance.links))
        for number, link in enumerate(self.instance.links, 1):
            if not (0 <= link.predecessor < activities and 0 <= link.successor < activities):
                yield f"link {number}: it joins an activity that does not exist"
            if link.lag != 0:
                yield from range_faults(f"link {number}", "the lag", link.lag, most, -most)
            if link.max_lag is not None:
                owner = f"link {number}"
                yield from range_faults(owner, "the maximal lag", link.max_lag, most, -most)

    def features(self) -> Mapping[Feature, object]:
        links = self.instance.links
        return {
            Feature.LAGS: any(link.lag > 0 for link in links),
            Feature.OVERLAPS: not all(link.is_sequential for link in links),
            Feature.MAXIMAL_LAGS: any(link.max_lag is not None for link in links),
            Feature.SOFT_RULES: any(link.is_soft for link in links),
        }

    def digest(self) -> Mapping[str, object]:
        """The links that count every period. `Calendars` gives the others."""
        plain = (link for link in self.instance.timed_links if type(link) is Link)
        terms = {(k.predecessor, k.successor, k.type, k.lag, str(k.max_lag)) for k in plain}
        return {"links": sorted(terms)}

    def violations(self, placements: Placements) -> Iterator[str]:
        return self.broken(self.instance.links, placements)

    def broken(self, links: Iterable[Link], placements: Placements) -> Iterator[str]:
        """Which of some links do not hold between the activities that are placed, in words."""
        for link in links:
            if link.predecessor in placements and link.successor in placements:
                cause = placements[link.predecessor].span[link.type.from_finish]
                effect = placements[link.successor].span[link.type.to_finish]
                if link.max_lag is not None and self._lag(link, cause, effect) > link.max_lag:
                    yield self._in_words(link, cause, effect, f"at most {link.max_lag}")
                elif not self._is_waited_for(link, cause, effect):
                    yield self._in_words(link, cause, effect, str(link.lag or ""))

    def _lag(self, link: Link, cause: int, effect: int) -> int:
        """The periods of a link's calendar from one time to another, which may be the earlier."""
        if link.calendar is None:
            return effect - cause
        periods = periods_worked(
            self.instance.calendar, link.calendar, [], *sorted((cause, effect))
        )
        return periods if effect >= cause else -periods

    def _is_waited_for(self, link: Link, cause: int, effect: int) -> bool:
        instance = self.instance
        calendar = instance.activities[link.successor].calendar if link.type.to_finish else None
        if calendar:  # then the finish counts as any time until its work could resume
            effect = next_working_period(instance.calendar, calendar, effect)
        if link.lag == 0:
            return effect >= cause
        if link.lag > 0:
            return self._lag(link, cause, effect) >= link.lag
        return self._lag(link, cause, effect + 1) > link.lag  # a lead begins with working time

    def _in_words(self, link: Link, cause: int, effect: int, lag: str) -> str:
        def event(j: int, time: int, is_finish: bool) -> str:
            verb = "finishes" if is_finish else "starts"
            when = self.instance.when(time, finishing=is_finish)
            return f"{self.instance.label(j)} {verb} at {when}"

        after = event(link.successor, effect, link.type.to_finish)
        before = event(link.predecessor, cause, link.type.from_finish)
        return (
            f"{after}, but its predecessor {before}"
            + (f" and the lag is {lag}" if lag else "")
            + (f' in the calendar "{link.calendar.name}"' if lag and link.calendar else "")
        )
