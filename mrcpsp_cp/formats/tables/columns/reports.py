"""What a table's rows say of their progress."""

import re
from decimal import Decimal
from functools import cached_property

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.plans.cells.links import is_nothing
from mrcpsp_cp.plans.cells.spelling import YES, bare, key

_DONE = "done complete completed finished closed resolved delivered tkcomplete"
_DROPPED = "cancelled canceled wontdo dropped"
_UNDER_WAY = "inprogress started underway ongoing doing wip running inreview inprocess tkactive"
_WAITING = "notstarted todo open new planned pending backlog futuretask scheduled tknotstart"
_PERCENTAGE = re.compile(r"(\d{1,3}(?:[.,]\d+)?)\s*(%?)")


class Reports:
    """What the rows say of their progress. A column that says something else is left unread."""

    def __init__(self, table: Table) -> None:
        self._table = table
        for meaning in ("status", "progress"):
            if meaning in table.columns and not self._is_readable(meaning):
                self._pass_over(meaning)
        numbers = [_percentage(text) for text in table.texts("progress") if "%" not in text]
        # A workbook holds 50% as 0.5.
        self._whole = 1 if max(filter(None, numbers), default=0) <= 1 else 100

    def _is_readable(self, meaning: str) -> bool:
        texts = [text for text in self._table.texts(meaning) if not is_nothing(text)]
        known = [_is_a_report(text, meaning) for text in texts]
        return all(known) if meaning == "progress" else any(known)

    def _pass_over(self, meaning: str) -> None:
        """A column that has percentages is about progress, so its other cells are faults."""
        table = self._table
        if meaning == "progress" and (
            table.is_stated or any("%" in t for t in table.texts(meaning))
        ):
            for row in table.rows:
                if not (is_nothing(text := row.text(meaning)) or _is_a_report(text, meaning)):
                    row.fault(meaning, f'"{text}" is not from 0% to 100%')
        del table.columns[meaning]

    def share_done(self, row: Row) -> Decimal | None:
        for text in (row.text("progress"), row.text("status")):
            if (number := _percentage(text)) is not None:
                return min(number / (100 if "%" in text else self._whole), Decimal(1))
        return None

    def is_in_state(self, row: Row, states: str) -> bool:
        return any(bare(row.text(column)) in states.split() for column in ("status", "progress"))

    def is_done(self, row: Row) -> bool:
        is_ticked = key(row.text("progress")) in YES - {"1"}
        says_so = self.is_in_state(row, f"{_DONE} {_DROPPED}") or self.share_done(row) == 1
        return is_ticked or says_so or row.cell("actual finish") != ""

    def has_begun(self, row: Row) -> bool:
        says_so = self.is_in_state(row, _UNDER_WAY) or bool(self.share_done(row))
        return says_so or row.cell("actual start") != "" or self.is_done(row)

    def is_dropped(self, row: Row) -> bool:
        return self.is_in_state(row, _DROPPED)

    def is_understood(self, row: Row) -> bool:
        """Whether the status of a row that has not begun is empty, or a word that we know."""
        status = row.text("status")
        return (
            self.is_in_state(row, f"{_WAITING} {_UNDER_WAY}") or is_nothing(status) or "%" in status
        )

    @cached_property
    def has_any(self) -> bool:
        columns = {"status", "progress", "actual start", "actual finish"} & {*self._table.columns}
        return bool(columns) and any(map(self.has_begun, self._table.rows))


def _is_a_report(text: str, meaning: str) -> bool:
    if bare(text) in f"{_DONE} {_DROPPED} {_UNDER_WAY} {_WAITING}".split():
        return True
    if meaning == "progress":
        return key(text) in (*YES, "n", "false") or _percentage(text) is not None
    return "%" in text and _percentage(text) is not None


def _percentage(text: str) -> Decimal | None:
    match = _PERCENTAGE.fullmatch(text)
    number = Decimal(match[1].replace(",", ".")) if match else None
    return number if number is not None and number <= 100 else None
