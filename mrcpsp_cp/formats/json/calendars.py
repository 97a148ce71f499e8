"""The calendars of an instance's modes and links, which refer to them by name."""

from collections.abc import Sequence
from datetime import date

from pydantic import Field

from mrcpsp_cp.formats.json.documents import Closed, HoursDocument
from mrcpsp_cp.plans.conversion.distinct_names import DistinctNames
from mrcpsp_cp.problem import InputError, WorkCalendar
from mrcpsp_cp.problem.errors import suggestion


class WorkCalendarDocument(Closed):
    name: str
    week: tuple[HoursDocument, ...]
    exceptions: dict[date, HoursDocument] = Field(default_factory=dict)


class NamedCalendars:
    """Calendars that were read."""

    def __init__(self, documents: Sequence[WorkCalendarDocument]) -> None:
        self._by_name: dict[str, WorkCalendar] = {}
        for given in documents:
            if given.name in self._by_name:
                raise InputError(f'two calendars are called "{given.name}"')
            exceptions = tuple(given.exceptions.items())
            self._by_name[given.name] = WorkCalendar(given.name, given.week, exceptions)

    def called(self, name: str | None) -> WorkCalendar | None:
        if name is None:
            return None
        if name not in self._by_name:
            raise InputError(f'no calendar is called "{name}".{suggestion(name, self._by_name)}')
        return self._by_name[name]


class CalendarNames:
    """Calendars that are to be written. Two that differ may have had one name."""

    def __init__(self, calendars: Sequence[WorkCalendar]) -> None:
        taken = DistinctNames()
        self._names = {calendar: taken.take(calendar.name, among=None) for calendar in calendars}

    def of(self, calendar: WorkCalendar | None) -> str | None:
        return None if calendar is None else self._names[calendar]

    def documents(self) -> list[WorkCalendarDocument]:
        return [
            WorkCalendarDocument(name=name, week=calendar.week, exceptions=dict(calendar.by_date))
            for calendar, name in self._names.items()
        ]
