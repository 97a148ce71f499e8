"""A row's modes: one for each alternative and crew size, with its length in minutes."""

import math
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from itertools import product
from typing import NamedTuple

from mrcpsp_cp.formats.tables import assignments
from mrcpsp_cp.formats.tables.assignments import Need, Option
from mrcpsp_cp.formats.tables.cells import Notation
from mrcpsp_cp.formats.tables.resources import Draft
from mrcpsp_cp.formats.tables.table import Row, Table
from mrcpsp_cp.formats.tables.titles import key, unit_in
from mrcpsp_cp.problem import Calendar


class Way(NamedTuple):
    """A mode in the user's own terms. `needs` are by the keys of the resources' names."""

    name: str
    minutes: int
    needs: dict[str, Decimal]


class Ways:
    """`columns` are the resources' own, by key. `named` gathers those that a cell names."""

    def __init__(
        self, table: Table, notation: Notation, columns: Mapping[str, int], drafts: list[Draft]
    ) -> None:
        self._table, self._notation, self._columns = table, notation, columns
        self._known = {key(draft.name) for draft in drafts}
        self._budgets = self._known - {key(draft.name) for draft in drafts if draft.renewable}
        self._lists = table.all_of("resources")
        self._units = {m: unit_in(table.header[c]) for m, c in table.columns.items()}
        self.named: dict[str, tuple[str, Row]] = {}
        self.used = set[str]()

    def of(self, row: Row) -> list[Way]:
        own = [
            Need(str(self._table.header[c]), amount)
            for c in self._columns.values()
            if (amount := row.value(c, partial(assignments.amount, self._notation)))
        ]
        parse = partial(assignments.options, self._notation, self._known)
        ways: list[Way] = []
        for options in product(*(row.value(c, parse) or [Option("", [])] for c in self._lists)):
            named = [need for option in options for need in option.needs]
            for need in named:
                self.named.setdefault(key(need.name), (need.name, row))
            labels = [row.text("mode"), *(option.label for option in options)]
            ways += self._staffed(row, labels, [*own, *named], is_listed=not own)
        return ways

    def _staffed(
        self, row: Row, labels: list[str], needs: list[Need], *, is_listed: bool
    ) -> Iterator[Way]:
        def way(minutes: int, size: int = 0, label: str = "") -> Way:
            amounts: dict[str, Decimal] = {}
            for name, amount in needs:
                amount = Decimal(size) if isinstance(amount, range) else amount
                amounts[key(name)] = amounts.get(key(name), 0) + amount
            return Way(", ".join(filter(None, [*labels, label])), minutes, amounts)

        crews = [(name, sizes) for name, sizes in needs if isinstance(sizes, range)]
        if crews[1:] or (crews and row.cell("effort") == ""):
            row.fault(
                "id", "a range of crew sizes needs an effort, and a row can have just one range"
            )
            yield way(0)
        elif crews:
            (name, sizes), effort = crews[0], self._length(row, "effort")
            yield from (way(self._shared(effort, Decimal(n)), n, f"{name} {n}") for n in sizes)
        elif row.cell("duration") == "" and row.cell("finish") == "" and row.cell("effort") != "":
            hands = [n for name, n in way(0).needs.items() if name not in self._budgets]
            if hands[1:] and not is_listed:
                row.fault("effort", "which resource does this work? Give that one a range, as 2..2")
            yield way(
                self._shared(self._length(row, "effort"), sum(hands, Decimal(0)) or Decimal(1))
            )
        elif row.cell("duration") == "" and "finish" in self._table.columns:
            yield way(self._between_dates(row))
        else:
            yield way(
                self._length(row, "duration" if "duration" in self._table.columns else "effort")
            )

    def _length(self, row: Row, column: str) -> int:
        self.used.add(column)
        parse = partial(
            self._notation.minutes, unit=self._units[column], doubt=partial(row.warn, column)
        )
        return row.required(column, parse) or 0

    def _shared(self, effort: int, size: Decimal) -> int:
        """Rounded up to the plan's unit, or to the day, unless one works alone."""
        units = self._notation.units
        step = min(units.minutes[units.own], units.day if units.calendar else effort or 1)
        return effort if size == 1 else math.ceil(effort / size / step) * step

    def _between_dates(self, row: Row) -> int:
        """Both days count. Plain numbers are period boundaries."""
        notation, units = self._notation, self._notation.units
        self.used |= {"start", "finish"}
        ends = [
            row.required(c, lambda cell: notation.moment(cell) or notation.minutes(cell))
            for c in ("start", "finish")
        ]
        first, last = ends
        if isinstance(first, date) and isinstance(last, date):
            calendar = (units.calendar or Calendar(first).with_day(units.day)).in_minutes(first)
            minutes = calendar.boundary_after(last) - calendar.boundary_before(first)
            is_reversed = last.toordinal() < first.toordinal()
            for column, day in (("start", first), ("finish", last)):
                if day.weekday() not in calendar.weekdays and not isinstance(day, datetime):
                    row.warn(column, f"{day} is a {day:%A}, which is not counted. See --workdays")
        elif isinstance(first, int) and isinstance(last, int):
            minutes, is_reversed = last - first, False
        else:
            minutes, is_reversed = 0, False
            if None not in ends:
                row.fault("finish", "one end is a date and the other is not")
        if minutes < 0 or is_reversed:
            row.fault("finish", f"the task ends before it begins, at {row.cell('start')}")
        return max(minutes, 0)
