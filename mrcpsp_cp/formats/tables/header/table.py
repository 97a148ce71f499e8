"""Finds a table's header, gives its columns their meanings, and collects its faults."""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import pairwise, zip_longest
from typing import TypeVar

from mrcpsp_cp.formats.code_pages import WESTERN
from mrcpsp_cp.formats.files import InputFile
from mrcpsp_cp.formats.tables.header.language import language_of_titles, languages
from mrcpsp_cp.formats.tables.header.titles import Layout
from mrcpsp_cp.formats.tables.header.wordings import in_our_words
from mrcpsp_cp.formats.tables.sheets import (
    HEAD_ROWS,
    Cell,
    Frame,
    Sheet,
    delimited_sheet,
    is_workbook,
    workbook_sheets,
)
from mrcpsp_cp.plans.cells.spelling import key, unit_in, words
from mrcpsp_cp.plans.remarks import listed, note, note_columns, warn
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.ways_out import Way

_TITLE_LINES = 10
_TITLE_BYTES = 10_000

Value = TypeVar("Value")

LINK_COLUMNS = "predecessor details", "successor details", "predecessors", "successors"


class Table:
    """The rows under a header. Faults go to a list that the tables of one plan share.

    The `header` is as the file has it, and `titles` are the same in our own words.
    """

    def __init__(
        self, sheet: Sheet, layout: Layout, faults: list[str], taken: Collection[str] = ()
    ) -> None:
        if not sheet.rows:
            raise InputError("it is empty", place=sheet.place)
        self.sheet = sheet
        self.faults = faults
        self._layout = layout
        self.is_stated = layout.is_stated
        own = set(map(key, layout.own)) - set(map(key, layout.chosen.values()))
        head = sheet.rows[:HEAD_ROWS]
        at = max(
            range(len(head)),
            key=lambda r: layout.score(head[r][1]) or -1 / (1 + sum(c != "" for c in head[r][1])),
        )
        self.header_row, self.header = head[at]
        # Titles that are merged downward make a header of several rows. The lowest title counts.
        last = max((m.rows[-1] for m in sheet.merges if self.header_row in m.rows), default=0)
        while at + 1 < len(head) and head[at + 1][0] <= last:
            self.header_row, lower = head[at := at + 1]
            pairs = zip_longest(lower, self.header, fillvalue="")
            self.header = [upper if title == "" else title for title, upper in pairs]
        self.titles = in_our_words(tuple(map(str, self.header)))
        self.language = language_of_titles(map(str, self.header))
        self.columns = layout.meanings(self.header, {*taken, *own})
        if layout.loose:  # the table of tasks
            note_columns(self.header, {c: meaning for meaning, c in self.columns.items()})
        self.also_read: dict[int, str] = {}  # what the columns are that are known by their cells
        self.rows = [
            Row(self, n, [*cells]) for n, cells in sheet.rows[at + 1 :] if cells != self.header
        ]
        self._taken = {c for c, cell in enumerate(self.header) if key(cell) in taken}
        self.own = [c for c, cell in enumerate(self.header) if key(cell) in own]
        self.also_read |= dict.fromkeys(self.own, "your own")
        self._end_at_another_table()
        for meaning, title in layout.chosen.items():
            if title and meaning not in self.columns:
                raise InputError(
                    f'no column is called "{title}". {self._titles}', place=self._header_place
                )
        if missing := layout.missing(self.columns):
            raise self.lacking(missing)
        self._refuse_repeated_titles()
        for row in self.rows:
            if sheet.delimiter and any(row.cells[len(self.header) :]):
                cause = (
                    f'it has more cells than the header. Quote cells that hold "{sheet.delimiter}"'
                )
                self.fault(row.number, -1, cause)

    def _refuse_repeated_titles(self) -> None:
        """Lists may go on in further columns, and a copy of a column does no harm."""
        first: dict[str, int] = {}
        lists = self.lists()
        for c, title in enumerate(self.header):
            original = first.setdefault(key(title), c)
            meanings = {meaning for meaning, column in self.columns.items() if column == original}
            matters = original in self._taken or meanings - self._layout.casual
            if original == c or c in lists or not matters:
                continue
            self.also_read[c] = "a copy"
            differing = (row for row in self.rows if row.text(c) not in ("", row.text(original)))
            if row := next(differing, None):
                cause = f"this column appears twice, and the two differ in row {row.number}"
                self.fault(self.header_row, c, cause)

    def _end_at_another_table(self) -> None:
        """GanttProject lists its resources under the tasks, after a gap and with a header."""
        for position, (before, row) in enumerate(pairwise(self.rows), 1):
            is_apart = row.number > before.number + 1 and row.cell(0) == self.header[0] != ""
            if (
                is_apart
                and self._layout.loose
                and "duration" not in self._layout.meanings(row.cells)
            ):
                row.warn(0, "another table begins here, and is ignored")
                del self.rows[position:]
                break

    @property
    def _header_place(self) -> str:
        return f"{self.sheet.place}, row {self.header_row}"

    @property
    def _titles(self) -> str:
        return "The titles are " + listed(
            [f'"{str(cell)[:60]}"' for cell in self.header if cell != ""], 40
        )

    def lacking(self, meanings: Sequence[str]) -> InputError:
        way = Way.NAME_THE_COLUMN if self._layout.loose else None
        needs = (f'{self._layout.what} needs a column "{meaning}"' for meaning in meanings)
        causes = [Message(need, "", way, [m]) for need, m in zip(needs, meanings, strict=True)]
        causes[-1] = causes[-1].with_cause(f"{causes[-1]}. {self._titles}")
        return InputError(*causes, place=self._header_place)

    def title(self, meaning: str) -> str:
        """A column's title in our own words, which is empty if there is no such column."""
        return self.titles[self.columns[meaning]] if meaning in self.columns else ""

    @cached_property
    def has_indents(self) -> bool:
        """Whether some cell has more than the one space that may follow a delimiter."""
        return any(indent > 1 for indent in self.sheet.indents.values())

    def retitle(self, column: int, title: str) -> None:
        self.titles = (*self.titles[:column], title, *self.titles[column + 1 :])

    def unread(self) -> list[int]:
        """The columns that have a title, and no meaning yet."""
        read = {*self.columns.values(), *self.also_read, *self.lists(), *self._taken}
        return [c for c, title in enumerate(self.titles) if title and c not in read]

    def lists(self) -> list[int]:
        """The columns of links and of resources' names, of which there may be several."""
        return [c for meaning in (*LINK_COLUMNS, "resources") for c in self.all_of(meaning)]

    def link_columns(self) -> list[int]:
        return [c for meaning in LINK_COLUMNS for c in self.all_of(meaning)]

    def texts(self, column: str | int) -> list[str]:
        """A column's cells that are not empty."""
        return [text for row in self.rows if (text := row.text(column))]

    def unit_of(self, meaning: str) -> str | None:
        """The unit of time that a column's title names."""
        return unit_in(self.title(meaning))

    def is_elapsed(self, meaning: str) -> bool:
        """Whether a column's title says that its times count days off too."""
        return not {"calendar", "elapsed"}.isdisjoint(words(self.title(meaning)))

    def is_chosen(self, meaning: str) -> bool:
        return meaning in self._layout.chosen

    def all_of(self, meaning: str) -> list[int]:
        """The column of a meaning, and any that are numbered on from it."""
        if meaning not in self.columns:
            return []
        numbered = self._layout.numbered(self.titles, self.columns[meaning])
        return [c for c in numbered if c not in self.own]

    def place(self, number: int, column: int) -> str:
        if column < 0:
            return f"{self.sheet.place}, row {number}"
        title = self.header[column] if column < len(self.header) else ""
        return f"{self.sheet.place}, row {number}, {title or f'column {column + 1}'}"

    def fault(self, number: int, column: int, cause: str) -> None:
        self.faults.append(Message(cause, self.place(number, column)))

    def warn_of_others(self, used: Collection[int], advice: Callable[[int], str]) -> None:
        """Name each column that has a title or a value and is not read, and each such cell."""
        read = {*used, *self.columns.values(), *self.own}
        rows = {row.number: row for row in self.rows}
        for merge in self.sheet.merges:
            row = rows.get(merge.rows.start)
            covered = sorted(read.intersection(merge.columns[1:]))
            if row and covered and row.cell(merge.columns.start) != "":
                titles = " and ".join(f'"{self.header[c]}"' for c in covered)
                doubt = f"this cell is merged across {titles}, where it is not counted. Unmerge it"
                row.warn(merge.columns.start, doubt)
        filled = {c for row in self.rows for c, cell in enumerate(row.cells) if cell != ""}
        titled = {c for c, cell in enumerate(self.header) if cell != ""}
        names = {
            c: f'"{self.header[c]}"' if c in titled else f"{c + 1} (untitled)"
            for c in sorted((filled | titled) - read)
        }
        advices = {c: Message(advice(c)) for c in names if c in titled}
        advices = {c: each for c, each in advices.items() if each or each.way}
        for c, each in advices.items():
            warn(
                each.with_cause(f"the column {names[c]} is ignored.{each}"), place=self.sheet.place
            )
        if rest := [name for c, name in names.items() if c not in advices]:
            which = f"columns {listed(rest, 60)} are" if rest[1:] else f"column {rest[0]} is"
            warn(f"the {which} ignored.", place=self.sheet.place)
        if names:
            note(f"Ignored in {self._layout.what}: {listed(list(names.values()), 60)}")


@dataclass(frozen=True, slots=True, eq=False)
class Row:
    """One row of a table, with cells by meaning or by position. An absent cell is empty."""

    table: Table
    number: int
    cells: list[Cell]
    implied: dict[str, Cell] = field(default_factory=dict)  # by meanings that have no column
    further: list["Row"] = field(default_factory=list)  # with more of its links or people

    def _position(self, column: str | int) -> int:
        return self.table.columns.get(column, -1) if isinstance(column, str) else column

    def cell(self, column: str | int) -> Cell:
        position = self._position(column)
        if position < 0:
            return self.implied.get(str(column), "")
        return self.cells[position] if position < len(self.cells) else ""

    def put(self, column: str | int, cell: Cell) -> None:
        """Replace a cell, so that later readers see this value and not the file's."""
        position = self._position(column)
        if position < 0:
            self.implied[str(column)] = cell
        else:
            self.cells.extend([""] * (position + 1 - len(self.cells)))
            self.cells[position] = cell

    def text(self, column: str | int) -> str:
        """A cell as a name. A number loses any zeros that only its format shows."""
        cell = self.cell(column)
        is_padded = isinstance(cell, Decimal) and re.fullmatch(r"-?\d+\.\d+", str(cell))
        return unicodedata.normalize("NFC", str(cell).rstrip("0") if is_padded else str(cell))

    def value(self, column: str | int, parse: Callable[[Cell], Value]) -> Value | None:
        """A cell's value. None if it is empty, or if it cannot be read, which is noted."""
        if self.cell(column) == "":
            return None
        try:
            return parse(self.cell(column))
        except InputError as error:
            for problem in error.problems:
                self.fault(column, problem)
            return None

    def hint(self, column: str | int, parse: Callable[[Cell], Value]) -> Value | None:
        """A cell's value, or None if it is empty or cannot be read, which here is no fault."""
        with suppress(InputError):
            return None if self.cell(column) == "" else parse(self.cell(column))
        return None

    def required(self, column: str, parse: Callable[[Cell], Value]) -> Value | None:
        if self.cell(column) == "":
            self.fault(column, "this cell is empty")
        return self.value(column, parse)

    def fault(self, column: str | int, cause: str, way: Way | None = None) -> None:
        self.table.fault(self.number, self._position(column), Message(cause, way=way))

    def warn(self, column: str | int, doubt: str, way: Way | None = None) -> None:
        warn(doubt, place=self.place(column), way=way)

    def place(self, column: str | int) -> str:
        return self.table.place(self.number, self._position(column))


def sheets_in(file: InputFile, layout: Layout) -> list[Sheet]:
    """A workbook's sheets, or delimited text as one sheet."""
    if isinstance(file, Frame):
        return [file.sheet]
    if is_workbook(file.data):
        return workbook_sheets(file.data, file.name)
    if file.decoded.code_page:
        file = file.read_as(_by_its_titles(file.data, file.decoded.encoding, layout))
        taken = f"{file.name}: it is not in Unicode, and was read as {file.decoded.code_page}"
        if file.decoded.encoding == WESTERN:
            note(taken)
        else:
            warn(f"{taken}. If its names look wrong, save it as UTF-8")
    return [delimited_sheet(file.text, file.name, layout.score)]


def _by_its_titles(data: bytes, likeliest: str, layout: Layout) -> str:
    """The encoding in which most titles are known. A few letters alone say little."""
    head = b"\n".join(data.splitlines()[:_TITLE_LINES])[:_TITLE_BYTES]

    def known_titles(encoding: str) -> int:
        lines = head.decode(encoding, "replace").splitlines()
        return max(layout.score(re.split(r'[",;\t|]+', line)) for line in lines)

    others = (encoding for language in languages() for encoding in language.encodings)
    return max(dict.fromkeys([likeliest, *others]), key=known_titles)


def find_sheet(sheets: Sequence[Sheet], layout: Layout, file: str) -> Sheet:
    """The first sheet that holds this kind of table, or else the nearest, to show what it lacks."""
    fitting = [sheet for sheet in sheets if layout.fits(sheet)]
    for other in fitting[1:]:
        warn(f"this is {layout.what} too, but only the first is read", place=other.place)
    if not sheets:
        raise InputError("the workbook has no sheet", place=file)
    return fitting[0] if fitting else max(sheets, key=layout.best_score)
