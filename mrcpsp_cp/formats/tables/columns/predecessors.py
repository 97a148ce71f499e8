"""The links of a table of tasks, from all the columns that give some. Lags are in minutes."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial

from mrcpsp_cp.formats.tables.header.table import LINK_COLUMNS, Row, Table
from mrcpsp_cp.formats.tables.tasks import TaskRows, is_named_by_id
from mrcpsp_cp.plans.cells.calendar_names import calendar_called
from mrcpsp_cp.plans.cells.links import Mention, is_nothing, mentions
from mrcpsp_cp.plans.cells.notation import Duration, Notation
from mrcpsp_cp.plans.cells.spelling import words
from mrcpsp_cp.plans.cells.task_names import Directory
from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.problem import InputError, Link, LinkType, WorkCalendar
from mrcpsp_cp.problem.time.work_calendar import ELAPSED


class LinkReader:
    """Reads the links between tasks, and notes in `places` the cell that gave each.

    `durations` holds each task's durations in all its modes, and `notations` the notation of its
    calendar. A lag may count one of the `named` calendars, and an elapsed one has `ELAPSED`.
    """

    def __init__(
        self,
        table: Table,
        tasks: list[TaskRows],
        durations: Sequence[set[Duration]],
        notations: Sequence[Notation],
        named: Mapping[str, WorkCalendar],
    ) -> None:
        self._table = table
        self._tasks = tasks
        self._durations = durations
        self._notations = notations
        self._named = named
        names = {j: task.name for j, task in enumerate(tasks) if task.name}
        codes = {j: code for j, task in enumerate(tasks) if (code := task.rows[0].text("code"))}
        self._numbers = self._row_numbers()
        self.directory = Directory(
            [(t.project, t.id) for t in tasks], [names, codes, self._numbers]
        )
        self._namesakes: dict[str, list[int]] = defaultdict(list)
        self._twins: dict[Decimal, set[str]] = defaultdict(set)
        for j, task in enumerate(tasks):
            self._namesakes[task.rows[0].text("id")].append(j)
            if re.fullmatch(r"[0-9]+\.[0-9]+", task.id):
                self._twins[Decimal(task.id)].add(task.id)
        self._letters = {task.id for task in tasks if len(task.id) == 1 and task.id.isalpha()}
        self.places: dict[Link, tuple[Row, int]] = {}

    def _row_numbers(self) -> dict[int, str]:
        """The number by which links may name each task, in a table whose tasks have only names.

        It is in an untitled first column, or else counts the rows under the header.
        """
        table = self._table
        tasks = self._tasks
        if not is_named_by_id(table) or any(task.id.isdigit() for task in tasks):
            return {}
        if table.header[0] == "":
            return {j: task.rows[0].text(0) for j, task in enumerate(tasks)}
        return {j: str(task.rows[0].number - table.header_row) for j, task in enumerate(tasks)}

    def read(self) -> list[Link]:
        """All links, sorted. A bare mention is dropped if another column has its type or lag."""
        detailed: dict[tuple[int, int], int] = {}
        bare: dict[Link, int] = {}
        for meaning in LINK_COLUMNS:
            for column in self._table.all_of(meaning):
                for j in range(len(self._tasks)):
                    is_forward = meaning.startswith("successor")
                    for link, is_detailed in self._of_task(j, column, is_forward):
                        if is_detailed:
                            detailed[link.predecessor, link.successor] = column
                            bare[link] = -1
                        else:
                            bare.setdefault(link, column)
        kept = (
            k for k, c in bare.items() if c in (-1, detailed.get((k.predecessor, k.successor), c))
        )
        return sorted(
            kept, key=lambda k: (k.successor, k.predecessor, k.type, k.lag, str(k.max_lag))
        )

    def _of_task(self, j: int, column: int, is_forward: bool) -> set[tuple[Link, bool]]:
        """The links that a column gives for task j, each with whether it has a type or a lag.

        The rows of the task's modes must agree.
        """
        task = self._tasks[j]
        by_mode = []
        for first in task.rows:
            cells = (
                row.value(column, partial(self._in_cell, j, row, column, is_forward))
                for row in (first, *first.further)
            )
            if given := [links for links in cells if links is not None]:
                by_mode.append((first, set().union(*given)))
        return task.agreed(column, by_mode) or set()

    def _with_letters_apart(self, text: str) -> str:
        """Put commas between single-letter ids that are run together, so BC becomes B, C."""

        def apart(match: re.Match[str]) -> str:
            word = match[0].strip()
            is_joined = self._letters.issuperset(word) and len(set(word)) == len(word)
            is_a_type = len(word) == 3 and word.endswith(("FS", "SF"))
            is_known = self.directory.candidates(word, None) or is_nothing(word)
            return ", ".join(word) if is_joined and not (is_a_type or is_known) else match[0]

        if not self._letters or self.directory.candidates(text, None):
            return text
        return re.sub(r"(?<![^,;])\s*[^\W\d]{2,}\s*(?![^,;])", apart, text)

    def _in_cell(
        self, j: int, row: Row, column: int, is_forward: bool, cell: Cell
    ) -> set[tuple[Link, bool]]:
        text = self._with_letters_apart(unicodedata.normalize("NFC", str(cell)))
        if isinstance(cell, Decimal) and cell in self._twins:
            text = _among_twins(row, column, text, self._twins[cell])
        find = partial(self._find, j, row, column, is_forward)
        links = set()
        for mention in mentions(text, find, self.directory.unknown):
            ends = (j, mention.task) if is_forward else (mention.task, j)
            link = self._link(*ends, mention, row, column)
            if not (is_forward or any(mention[1:])):
                link = self._with_other_columns(link, row)
            self.places.setdefault(link, (row, column))
            links.add((link, any(mention[1:]) or link != Link(*ends)))
        return links

    def _find(self, j: int, row: Row, column: int, is_forward: bool, name: str) -> int | None:
        project = self._tasks[j].project
        same = [i for i in self._namesakes.get(name, ()) if self._tasks[i].project == project]
        if name and same[1:]:
            found = min(
                (i for i in same if i != j), key=lambda i: ((i > j) != is_forward, abs(i - j))
            )
            number = self._tasks[found].rows[0].number
            row.warn(column, f'several tasks are called "{name}". That of row {number} is taken')
            return found
        task = self.directory.find(name, project)
        if task is not None and self._numbers.get(task) == name and self._table.header[0] != "":
            row.warn(
                column, "the tasks have no ids, so numbers here count the rows under the header"
            )
            self._numbers = {}  # once is enough
        return task

    def _link(self, i: int, j: int, mention: Mention, row: Row, column: int) -> Link:
        notation = self._notations[j]
        calendar = None
        if mention.calendar:
            calendar = calendar_called(mention.calendar, notation.calendar, self._named)
            notation = notation.in_calendar(calendar)
        texts = mention.lag, mention.most
        lag, most = (self._lag(i, notation, text, row, column) if text else None for text in texts)
        lag = lag or Duration(0)
        kinds = {end.is_elapsed for end in (lag, most) if end and end.minutes}
        if most is not None and (most.minutes < lag.minutes or len(kinds) > 1):
            ends = (text.strip("+ ") or "0" for text in texts)
            raise InputError(f'the lag in "{row.cell(column)}" cannot be from {" to ".join(ends)}')
        kind = LinkType(mention.type.upper() or "FS")
        longest = None if most is None else most.minutes
        return Link(i, j, kind, lag.minutes, longest, ELAPSED if True in kinds else calendar)

    def _lag(self, i: int, notation: Notation, text: str, row: Row, column: int | str) -> Duration:
        """Parse a lag from task i, in a notation's days or as a percentage of i's duration."""
        sign = -1 if text[0] in "-\u2212\u2013" else 1
        amount = text.lstrip("+-\u2212\u2013 ")
        if not amount.endswith("%"):
            has_title = column == "lag"
            minutes, is_elapsed = notation.duration(
                amount,
                self._table.unit_of("lag") if has_title else None,
                partial(row.warn, column),
                is_elapsed=has_title and self._table.is_elapsed("lag"),
            )
            return Duration(sign * minutes, is_elapsed)
        if len(self._durations[i]) != 1:
            raise InputError(f'a lag of {text} needs "{self._tasks[i].id}" to have one duration')
        ((minutes, is_elapsed),) = self._durations[i]
        return Duration(sign * round(notation.share(amount) * minutes), is_elapsed)

    def _with_other_columns(self, link: Link, row: Row) -> Link:
        """The link with the type and the lag that its row gives in columns of their own."""

        def kind(cell: Cell) -> LinkType:
            initials = "".join(word[0] for word in words(cell) if word != "to").replace("e", "f")
            return (
                link.type
                if is_nothing(str(cell))
                else LinkType.named(initials if initials[1:] else cell)
            )

        def lag(cell: Cell) -> Duration:
            if is_nothing(str(cell)):
                return Duration(0)
            return self._lag(
                link.predecessor, self._notations[link.successor], str(cell), row, "lag"
            )

        minutes, is_elapsed = row.value("lag", lag) or Duration(0)
        calendar = ELAPSED if is_elapsed else None
        return replace(
            link, type=row.value("link type", kind) or link.type, lag=minutes, calendar=calendar
        )


def _among_twins(row: Row, column: int, number: str, ids: set[str]) -> str:
    """The id that a numeric cell means, among ids that are equal as numbers, as 1.1 and 1.10."""
    if len(ids) == 1:
        return next(iter(ids))
    if not number.endswith("0"):
        either = " or ".join(sorted(ids))
        row.warn(column, f"this number could mean {either}. Format the cell as text")
    return number
