"""A row's modes: one for each alternative and crew size, with its length in minutes."""

import math
from collections.abc import Iterator, Mapping
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple

from mrcpsp_cp.formats.tables.columns.crashing import Crashing
from mrcpsp_cp.formats.tables.columns.estimates import read_estimates
from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.formats.tables.resources import ResourceRows, names_in
from mrcpsp_cp.plans.cells import assignments
from mrcpsp_cp.plans.cells.assignments import Need, Option
from mrcpsp_cp.plans.cells.notation import Duration, Notation
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.efforts import minutes_for
from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.problem import Calendar, Estimates, WorkCalendar
from mrcpsp_cp.problem.ways_out import Way

_ROUNDING = Decimal("0.005")  # stated amounts that are this near to the work's are kept
_PRECISION = 10**4  # of a load, which is rounded down so that three thirds fit one


class RowMode(NamedTuple):
    """A mode in the user's own terms. `needs` are by the keys of the resources' names."""

    name: str
    duration: Duration
    needs: dict[str, Decimal]
    estimates: Estimates | None = None
    row: int = 0  # its number
    effort: int | None = None
    parts: tuple[Need, ...] = ()

    @property
    def peaks(self) -> dict[str, Decimal]:
        peaks = dict(self.needs)
        for name, amount in _amounts([need._replace(part=None) for need in self.parts]).items():
            peaks[name] = peaks.get(name, 0) + amount
        return peaks


class ModeReader:
    """Reads the modes of each row.

    `columns` gives each resource's own column, by the key of its name. `named` gathers the
    resources that cells name, each with the first row that does.
    """

    def __init__(
        self,
        table: Table,
        notation: Notation,
        columns: Mapping[str, int],
        resources: list[ResourceRows],
    ) -> None:
        self._table = table
        self._of_the_plan = notation
        self._notation = notation  # that of the row in hand
        self._columns = columns
        self._known = set(names_in(resources))
        self._skills = {key(skill) for resource in resources for skill in resource.skills}
        people = {key(resource.name) for resource in resources if resource.is_people}
        self._not_people = self._known - self._skills - people
        self._untyped = {key(r.name) for r in resources if r.renewable and not r.role}
        uneven = (r for r in resources if (r.capacity or 1) < 1 or r.efficiency(notation) != 1)
        self._uneven = {key(name) for r in uneven for name in (r.name, *r.skills)}
        self._holders = {
            skill: [r.name for r in resources if skill in map(key, r.skills)]
            for skill in self._skills
        }
        self._lists = table.all_of("resources")
        spare = [r.name for r in resources if r.is_budget and key(r.name) not in columns]
        self.crashing = Crashing(table, spare)
        self._is_elapsed = table.is_elapsed("duration")
        self._own_efforts: dict[str, int] = {}  # where each person of the row in hand has a row
        self.named: dict[str, tuple[str, Row]] = {}
        self.used = set[str]()

    def modes_of(self, row: Row, calendar: WorkCalendar | None) -> list[RowMode]:
        self._notation = self._of_the_plan.in_calendar(calendar)
        parse_amount = partial(assignments.amount, self._notation)
        in_columns = [
            Need(str(self._table.header[c]), amount)
            for c in self._columns.values()
            if (amount := row.value(c, parse_amount))
        ]
        parse_list = partial(assignments.options, self._notation, self._known)
        cells = {(c, each.text(c)): each for each in (row, *row.further) for c in self._lists}
        by_list = [each.value(c, parse_list) or [Option("", [])] for (c, _), each in cells.items()]
        self._own_efforts = {
            key(need.name): effort
            for each, options in zip(cells.values(), by_list, strict=True)
            if any(other.cell("effort") != "" for other in row.further)
            if (effort := self._effort_beside_a_duration(each))
            for option in options
            for need in option.needs
        }
        modes: list[RowMode] = []
        for options in product(*by_list):
            named = [need for option in options for need in option.needs]
            for need in named:
                self.named.setdefault(key(need.name), (need.name, row))
            labels = [row.text("mode"), *(option.label for option in options)]
            whole = [*in_columns, *(need for need in named if not need.part)]
            parts = self._parts(row, named)
            staffed = self._staffed(row, labels, whole, is_listed=not in_columns)
            modes += [mode._replace(parts=parts) for mode in staffed]
        if row.cell("duration") != "" or self._table.is_stated:
            estimates = read_estimates(row, self._notation, modes[0].duration.minutes)
            modes = [mode._replace(estimates=estimates) for mode in modes]
        for name in {
            n for mode in modes for n in self._skills & {*mode.needs} if mode.needs[n] % 1
        }:
            cause = "a team is whole people. For a part of someone's time, ask for them by name"
            row.fault(self._columns.get(name, "resources"), cause)
        if self.crashing.applies:
            modes = [each for mode in modes for each in self._at_each_pace(row, mode)]
        return [mode._replace(row=row.number) for mode in modes]

    def _at_each_pace(self, row: Row, normal: RowMode) -> Iterator[RowMode]:
        minutes, is_elapsed = normal.duration
        budget = self.crashing.budget
        for pace in self.crashing.paces(row, self._notation, minutes):
            needs = {**normal.needs, key(budget): pace.cost} if budget else normal.needs
            estimates = normal.estimates
            if estimates and minutes:
                estimates = estimates.scaled(pace.minutes / minutes)
            name = _joined([normal.name, pace.name])
            yield RowMode(
                name, Duration(pace.minutes, is_elapsed), needs, estimates, parts=normal.parts
            )

    def _parts(self, row: Row, needs: list[Need]) -> tuple[Need, ...]:
        parts = tuple(need for need in needs if need.part)
        if any(key(name) in self._skills or isinstance(n, range) for name, n, _ in parts):
            row.fault("resources", "for a part of a task, name the resource and one amount")
            return ()
        return parts

    def _staffed(
        self, row: Row, labels: list[str], needs: list[Need], *, is_listed: bool
    ) -> Iterator[RowMode]:
        """The mode with these needs or, if one of them is a range, a mode for each crew size."""
        crews = [(name, sizes) for name, sizes, _ in needs if isinstance(sizes, range)]
        if len(crews) > 1 or (crews and row.cell("effort") == ""):
            row.fault(
                "id", "a range of crew sizes needs an effort, and a row can have just one range"
            )
            yield RowMode(_joined(labels), Duration(0), _amounts(needs))
        elif crews:
            ((name, sizes),) = crews
            for size in sizes:
                mode = self._of_an_effort(row, [*labels, f"{name} {size}"], _amounts(needs, size))
                yield self._in_whole_units(mode)
        elif self._is_by_effort(row):
            amounts = _amounts(needs)
            workers = self._workers(amounts).keys()
            if (
                len(workers) > 1
                and workers & self._untyped
                and not (is_listed or self._table.is_stated)
            ):
                cause = (
                    "which of these resources do this work? Give each the type people or equipment"
                )
                row.fault("effort", cause)
            yield self._of_an_effort(row, labels, amounts)
        else:
            yield from self._loaded(
                row, RowMode(_joined(labels), self._duration(row), _amounts(needs))
            )

    def _workers(self, amounts: dict[str, Decimal]) -> dict[str, Decimal]:
        return {name: n for name, n in amounts.items() if n and name not in self._not_people}

    def _has_a_finish(self, row: Row) -> bool:
        """In a table that we wrote the dates are a schedule, and a group has some too."""
        return row.cell("finish") != "" and not self._table.is_stated

    def _is_by_effort(self, row: Row) -> bool:
        if row.cell("duration") != "" or self._has_a_finish(row):
            return False
        return row.cell("effort") != "" or not {"duration", "finish"} & self._table.columns.keys()

    def _of_an_effort(self, row: Row, labels: list[str], amounts: dict[str, Decimal]) -> RowMode:
        effort = self._effort(row)
        minutes = minutes_for(effort, sum(self._workers(amounts).values(), Decimal(0)))
        return RowMode(_joined(labels), Duration(minutes), amounts, effort=effort or None)

    def _in_whole_units(self, mode: RowMode) -> RowMode:
        """A crew from a range is booked by the plan's unit, or by the day if that is shorter.

        Not so one person, nor people whose speeds may differ.
        """
        workers = self._workers(mode.needs)
        size = sum(workers.values(), Decimal(0))
        if size == 1 or not mode.effort or workers.keys() & self._uneven:
            return mode
        units = self._notation.units
        step = min(units.minutes[units.default], units.day if units.calendar else mode.effort)
        minutes = -(-mode.duration.minutes // step) * step
        return mode._replace(duration=Duration(minutes), effort=int(minutes * size))

    def _effort_beside_a_duration(self, row: Row) -> int | None:
        return row.hint(
            "effort", partial(self._notation.minutes, unit=self._table.unit_of("effort"))
        )

    def _loaded(self, row: Row, mode: RowMode) -> Iterator[RowMode]:
        """With an effort beside the duration, its people's load is the one over the other.

        Where that is a part of one person with a skill, there is a mode for each who has it.
        """
        workers = self._workers(mode.needs)
        effort = (
            self._effort_beside_a_duration(row)
            if workers and not mode.duration.is_elapsed
            else None
        )
        if not (effort and mode.duration.minutes):
            yield mode
            return
        self.used.add("effort")
        factor = Fraction(effort, mode.duration.minutes) / Fraction(sum(workers.values()))
        loads = {name: _as_a_load(factor * Fraction(n)) for name, n in workers.items()}
        if self._own_efforts:
            own = {
                name: Fraction(self._own_efforts[name], mode.duration.minutes)
                for name in workers.keys() & self._own_efforts
            }
            loads = workers | {name: _as_a_load(share) for name, share in own.items()}
        in_part = [name for name in loads if name in self._skills and loads[name] % 1]
        if all(abs(loads[name] - n) <= _ROUNDING * n for name, n in workers.items()):
            yield mode
        elif not in_part:
            yield mode._replace(needs=mode.needs | loads)
        elif len(in_part) == 1 and loads[in_part[0]] < 1:
            others = {name: n for name, n in (mode.needs | loads).items() if name != in_part[0]}
            for person in self._holders[in_part[0]]:
                load = others.get(key(person), 0) + loads[in_part[0]]
                yield mode._replace(
                    name=_joined([mode.name, person]), needs=others | {key(person): load}
                )
        else:
            row.fault("effort", "over this duration it is no whole number of people. Name them")
            yield mode

    def _duration(self, row: Row) -> Duration:
        """A row's duration: from its own column, or else from its dates."""
        columns = self._table.columns
        has_duration = row.cell("duration") != ""
        is_dated = self._has_a_finish(row) or "duration" not in columns
        if not has_duration and is_dated and "finish" in columns:
            return Duration(self._between_dates(row))
        if not has_duration:
            row.fault("duration", "this cell is empty. For a milestone, write 0")
        self.used.add("duration")
        parse = partial(
            self._notation.duration,
            unit=self._table.unit_of("duration"),
            doubt=partial(row.warn, "duration"),
            is_elapsed=self._is_elapsed,
        )
        return row.value("duration", parse) or Duration(0)

    def _effort(self, row: Row) -> int:
        self.used.add("effort")
        doubt = partial(row.warn, "effort")
        parse = partial(self._notation.minutes, unit=self._table.unit_of("effort"), doubt=doubt)
        return row.required("effort", parse) or 0

    def _between_dates(self, row: Row) -> int:
        """The working minutes from a row's start to its finish, with both days included.

        Plain numbers are period boundaries.
        """

        def parse(cell: Cell) -> date | int:
            return self._notation.moment(cell) or self._notation.minutes(cell)

        self.used |= {"start", "finish"}
        first = row.required("start", parse)
        last = row.required("finish", parse)
        minutes = 0
        is_reversed = False
        if isinstance(first, date) and isinstance(last, date):
            minutes = self._working_minutes(row, first, last)
            is_reversed = last.toordinal() < first.toordinal()
        elif isinstance(first, int) and isinstance(last, int):
            minutes = last - first
        elif first is not None and last is not None:
            row.fault("finish", "one end is a date and the other is not")
        if minutes < 0 or is_reversed:
            row.fault("finish", f"the task ends before it begins, at {row.cell('start')}")
        return max(minutes, 0)

    def _working_minutes(self, row: Row, first: date, last: date) -> int:
        units = self._notation.units
        calendar = (units.calendar or Calendar(first).with_day(units.day)).in_minutes(first)
        for column, day in (("start", first), ("finish", last)):
            if day.weekday() not in calendar.weekdays and not isinstance(day, datetime):
                row.warn(
                    column, f"{day} is a {day:%A}, which is not counted", Way.CHANGE_THE_WORKDAYS
                )
        return calendar.boundary_after(last) - calendar.boundary_before(first)


def _amounts(needs: list[Need], crew_size: int = 0) -> dict[str, Decimal]:
    amounts: dict[str, Decimal] = {}
    for name, amount, _ in needs:
        number = Decimal(crew_size) if isinstance(amount, range) else amount
        amounts[key(name)] = amounts.get(key(name), 0) + number
    return amounts


def _as_a_load(share: Fraction) -> Decimal:
    return Decimal(max(1, math.floor(share * _PRECISION))) / _PRECISION


def _joined(labels: list[str]) -> str:
    return ", ".join(filter(None, labels))
