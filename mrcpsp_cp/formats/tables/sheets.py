"""Rows of cells from delimited text and from workbooks, and back again."""

import csv
import io
import re
import warnings
import zipfile
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from mrcpsp_cp.formats.files import ZIP_ERRORS, InputFile
from mrcpsp_cp.plans.parts import Cell
from mrcpsp_cp.plans.python_values import cell_of
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit

HEAD_ROWS = 50
"""How far down a header is looked for."""

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_TEXT = 32_767
_WIDEST_COLUMN = 60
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

    @property
    def title(self) -> str:
        """Of a workbook's sheet, in lower case."""
        return self.place.rpartition(", sheet ")[2].lower()


@dataclass(frozen=True, eq=False)
class Frame(InputFile):
    """A table that a program holds, in place of a file."""

    sheet: Sheet = field(kw_only=True)


class Styled(NamedTuple):
    """A value for a workbook's cell, with its looks."""

    value: object
    indent: int = 0
    is_bold: bool = False


Rows = list[list[object]]


def sheet_of(place: str, rows: Sequence[Sequence[object]]) -> Sheet:
    """These rows as they would be read from a workbook."""
    numbered = ((number, list(map(_as_read, row))) for number, row in enumerate(rows, 1))
    return Sheet(place, [row for row in numbered if any(cell != "" for cell in row[1])])


def _as_read(value: object) -> Cell:
    if value == "":
        return ""
    cell = cell_of(_plain(value))
    return tidy(_writable(cell)) if isinstance(cell, str) else cell


def _plain(value: object) -> object:
    return value.value if isinstance(value, Styled) else value


def _writable(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)[:_LONGEST_TEXT]


def holds_sheets(file: InputFile) -> bool:
    return isinstance(file, Frame) or is_workbook(file.data)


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
        for row in ([_plain(value) for value in row] for row in rows)
    )
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def format_workbook(
    sheets: Mapping[str, Sequence[Sequence[object]]], as_text: Collection[str] = ()
) -> bytes:
    """A workbook with a bold, frozen header on each sheet. Text is never a formula.

    Under the titles `as_text`, what is typed later stays text too, such as 1.10 or 3,4.
    """
    import openpyxl
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook()
    book.remove(book.active)
    bold = Font(bold=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        names = [c for c, name in enumerate(rows[0], 1) if name in ("id", "name") and c <= 3]
        sheet.freeze_panes = f"{get_column_letter(1 + max(names, default=0))}2"
        for c, column in enumerate(zip(*rows, strict=True), 1):
            dimension = sheet.column_dimensions[get_column_letter(c)]
            dimension.width = min(max(map(_width, column)) + 3, _WIDEST_COLUMN)
            is_text = column[0] in as_text
            if is_text:
                dimension.number_format = "@"
            for r, value in enumerate(column, 1):
                if _plain(value) not in ("", None):
                    _fill(sheet.cell(r, c), value, bold, is_text=is_text)
            sheet.cell(1, c).font = bold
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _width(value: object) -> int:
    return len(str(_plain(value))) + (2 * value.indent if isinstance(value, Styled) else 0)


def _fill(cell: Any, given: object, bold: Any, *, is_text: bool) -> None:
    from openpyxl.styles import Alignment

    value = _plain(given)
    if isinstance(value, str):
        cell.value = _writable(value)
        cell.data_type = "s"
        if _FORMULA.match(value):
            cell.quotePrefix = True
        if is_text:
            cell.number_format = "@"
    else:
        cell.value = value
        if isinstance(value, datetime):
            cell.number_format = "yyyy-mm-dd hh:mm"
    if isinstance(given, Styled) and given.indent:
        cell.alignment = Alignment(indent=min(given.indent, 15))
    if isinstance(given, Styled) and given.is_bold:
        cell.font = bold
