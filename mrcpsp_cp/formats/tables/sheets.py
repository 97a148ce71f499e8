"""Rows of cells from delimited text and from workbooks, and back again."""

import csv
import io
import re
import warnings
import zipfile
from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from mrcpsp_cp.formats.files import ZIP_ERRORS
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit

Cell = str | Decimal | date
"""Text is trimmed, and an empty cell is "". Only a workbook has numbers and dates."""

HEAD_ROWS = 50
"""How far down a header is looked for."""

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_TAB = 4  # spaces, as is a step of a workbook's indent
_INVISIBLE = str.maketrans("\xa0\u202f\u2009", "   ", "\u200b\u200e\u200f")


class Merge(NamedTuple):
    """Merged cells, by row numbers and by column positions from 0."""

    rows: range
    columns: range


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, each with its number in the file.

    A merged cell's value stands in each of its rows, in its first column. `indents` holds the
    spaces that were trimmed from the left of cells, by row number and column.
    """

    place: str
    rows: list[tuple[int, list[Cell]]]
    delimiter: str = ""
    merges: Sequence[Merge] = ()
    indents: Mapping[tuple[int, int], int] = field(default_factory=dict)


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def tidy(text: str) -> str:
    return text.translate(_INVISIBLE).strip()


def delimited_sheet(text: str, file: str, score: Callable[[Sequence[str]], int]) -> Sheet:
    """Split text at whichever delimiter gives the row that scores best as a header."""

    def best_score(delimiter: str) -> tuple[int, int]:
        lines = islice(filter(str.strip, io.StringIO(text[:100_000])), HEAD_ROWS)
        rows = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines
        )
        best = max(((score(row), len(row)) for row in rows), default=(0, 0))
        return best[0], 0 if best[0] else best[1]

    delimiter = max(",;\t|", key=best_score)
    with located(file):
        Limit.ROWS.enforce(text.count("\n"))
    # An unclosed quote would swallow the rows after it; this last line shows whether one did.
    reader = csv.reader(io.StringIO(text + "\n\0"), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = list(enumerate(reader, 1))
    except csv.Error as error:
        raise InputError(
            f"{error}. Is a quote left open?", place=f"{file}, line {reader.line_num}"
        ) from None
    last_number, last_cells = rows.pop()
    if last_cells != ["\0"]:
        raise InputError("a quote is opened and never closed", place=f"{file}, row {last_number}")
    tidied = ((number, [_unguarded(tidy(cell)) for cell in cells]) for number, cells in rows)
    filled = [(number, cells) for number, cells in tidied if any(cells)]
    return Sheet(file, filled, delimiter, indents=_indents(text, delimiter, rows))


def _indents(
    text: str, delimiter: str, rows: list[tuple[int, list[str]]]
) -> dict[tuple[int, int], int]:
    """Each cell's leading spaces, by row and column. The first reading has dropped them."""
    indents: dict[tuple[int, int], int] = {}
    space = r"[^\S\n\t]" if delimiter == "\t" else r"[^\S\n]"
    if re.search(rf'(?:^|{re.escape(delimiter)})"?{space}', text, re.MULTILINE):
        with suppress(csv.Error):
            for (number, cells), raw in zip(
                rows, csv.reader(io.StringIO(text), delimiter=delimiter), strict=False
            ):
                for c, cell in enumerate(raw if len(raw) == len(cells) else cells):
                    if indent := _indent(cell):
                        indents[number, c] = indent
    return indents


def _indent(text: str) -> int:
    wide = text.translate(_INVISIBLE).expandtabs(_TAB)
    return len(wide) - len(wide.lstrip()) if wide.strip() else 0


def _unguarded(text: str) -> Cell:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def workbook_sheets(data: bytes, file: str) -> list[Sheet]:
    if not data.startswith(b"PK"):
        raise InputError("this is an old or locked workbook. Save it as .xlsx or CSV", place=file)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, located(file):
            Limit.UNPACKED_BYTES.enforce(sum(member.file_size for member in archive.infolist()))
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("this archive is not an .xlsx workbook")
    except InputError:
        raise
    except (*ZIP_ERRORS, ValueError, OSError) as error:
        raise InputError(f"this workbook is damaged: {error}", place=file) from None

    import openpyxl

    try:
        with warnings.catch_warnings(), located(file):
            warnings.simplefilter("ignore")  # about styles and extensions that we do not read
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved)
                for saved in (True, False)
            )
            return [
                _sheet(f"{file}, sheet {sheet.title}", sheet, formulas[sheet.title])
                for sheet in sorted(values.worksheets, key=lambda s: s.sheet_state != "visible")
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its XML parser raises
        raise InputError(f"this workbook is damaged: {error!r}", place=file) from None


def _sheet(place: str, values: Any, formulas: Any) -> Sheet:
    indents: dict[tuple[int, int], int] = {}
    rows = list(_rows(values, formulas, indents))
    merges = list(_merges(values))
    count = 0
    for merge in merges:
        ends = merge.rows.start, merge.rows.stop
        first, end = (bisect_left(rows, number, key=lambda row: row[0]) for number in ends)
        Limit.CELLS.enforce(count := count + (end - first) * merge.columns.stop)
        value: Cell = ""
        for number, cells in rows[first:end]:
            cells += [""] * (merge.columns.stop - len(cells))
            value = cells[merge.columns.start] if number == merge.rows.start else value
            cells[merge.columns.start : merge.columns.stop] = [""] * len(merge.columns)
            cells[merge.columns.start] = value
    return Sheet(
        place, [row for row in rows if any(cell != "" for cell in row[1])], "", merges, indents
    )


def _merges(sheet: Any) -> Iterator[Merge]:
    """A sheet's merged cells, which openpyxl lists only for a workbook held in memory."""
    from openpyxl.utils import range_boundaries

    with sheet._get_source() as source:
        for reference in _MERGE.findall(source.read()):
            left, top, right, bottom = range_boundaries(reference.decode())
            yield Merge(range(top, bottom + 1), range(left - 1, right))


def _rows(
    values: Any, formulas: Any, indents: dict[tuple[int, int], int]
) -> Iterator[tuple[int, list[Cell]]]:
    values.reset_dimensions()  # some programs declare a wrong extent
    formulas.reset_dimensions()
    pairs = zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True)
    count = 0
    for number, (saved, typed) in enumerate(pairs, 1):
        # A formula that was never calculated must not pass for an empty cell.
        cells = [
            _cell(formula if cell.value is None and cell.data_type != "str" else cell.value, cell)
            for cell, formula in zip(saved, typed, strict=True)
        ]
        Limit.CELLS.enforce(count := count + len(cells) + 1)
        for c, cell in enumerate(saved):
            if isinstance(cell.value, str) and (
                indent := _indent(cell.value) + _TAB * int(cell.alignment.indent)
            ):
                indents[number, c] = indent
        if any(cell != "" for cell in cells):
            yield number, cells


def _cell(value: object, styled: Any) -> Cell:
    if isinstance(value, date):
        has_time = isinstance(value, datetime) and (value.hour or value.minute)
        return value if has_time else date(value.year, value.month, value.day)
    if isinstance(value, int | float) and not isinstance(value, bool):
        number = Decimal(f"{value:.15g}")  # the digits that a spreadsheet shows
        # Only its format tells 1.10 from 1.1.
        zeros = re.fullmatch(r"0\.(0{1,9})", styled.number_format or "") if value % 1 else None
        shown = Decimal(f"{value:.{len(zeros[1])}f}") if zeros else number
        return shown if shown == number else number
    return "" if value is None else tidy(str(value))


def format_delimited(rows: Sequence[Sequence[object]], delimiter: str = ",") -> bytes:
    """Text that a spreadsheet opens as UTF-8, and in which it takes no text for a formula."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(
        [f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row]
        for row in rows
    )
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def format_workbook(sheets: Mapping[str, Sequence[Sequence[object]]]) -> bytes:
    """A workbook with a bold, frozen header on each sheet. Text is never a formula."""
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                if isinstance(value, str) and value:
                    cell = sheet.cell(r, c, ILLEGAL_CHARACTERS_RE.sub(" ", value))
                    cell.data_type = "s"
                    cell.quotePrefix = bool(_FORMULA.match(value))
                elif value not in ("", None):
                    sheet.cell(r, c, value)
        for c, column in enumerate(zip(*rows, strict=True), 1):
            sheet.cell(1, c).font = Font(bold=True)
            width = max(len(str(value)) for value in column) + 3
            sheet.column_dimensions[get_column_letter(c)].width = min(width, 70)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
