"""Normal and crash columns: a task can be shortened, a period at a time, at a cost."""

from collections.abc import Collection, Iterator
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from mrcpsp_cp.formats.tables.header.table import Row, Table
from mrcpsp_cp.plans.cells.links import is_nothing
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import core
from mrcpsp_cp.problem.limits import Limit

CRASH_COLUMNS = "crash duration", "crash limit", "crash cost", "added cost", "crash rate"
_NORMAL_COSTS = "cost", "regularcost", "directcost", "standardcost", "basecost"
_CENT = Decimal("0.01")


class Pace(NamedTuple):
    name: str
    minutes: int
    cost: Decimal


class Crashing:
    """Reads the paces at which each task can run, from the normal and crash columns.

    `budget` names the resource that pays. It is None if the table gives no costs.
    """

    def __init__(self, table: Table, budgets: Collection[str]) -> None:
        """`budgets` names the budgets in the table of resources that have no column here."""
        self._table = table
        self.applies = not {"crash duration", "crash limit"}.isdisjoint(table.columns)
        self.budget: str | None = None
        if not self.applies:
            for meaning in CRASH_COLUMNS:
                table.columns.pop(meaning, None)
            return
        normal = next((c for c, t in enumerate(table.titles) if core(t) in _NORMAL_COSTS), None)
        if normal is not None and normal not in table.unread():  # it is a resource's own column
            self.budget = str(table.header[normal])
        elif normal is not None or not set(CRASH_COLUMNS[2:]).isdisjoint(table.columns):
            self.budget = next(iter(budgets)) if len(budgets) == 1 else "Cost"
        if normal is not None:
            table.columns["normal cost"] = normal

    def paces(self, row: Row, notation: Notation, minutes: int) -> Iterator[Pace]:
        """A row's durations and costs from normal to fastest. Each period saved costs the same."""
        normal_cost = row.value("normal cost", notation.amount) or Decimal(0)
        yield Pace("normal", minutes, normal_cost)
        saving = minutes and self._saving(row, notation, minutes)
        if not saving:
            return
        added = self._added_cost(row, notation, normal_cost, saving)
        step = notation.units.minutes[notation.units.default]
        if saving // step >= Limit.MODES.most:
            cause = f"it can lose over {Limit.MODES.most - 1} periods, the limit. Use a longer unit"
            row.fault("duration", cause)
            return
        for periods, saved in enumerate(range(step, saving, step), 1):
            share = (added * saved / saving).quantize(_CENT)
            yield Pace(f"crashed by {periods}", minutes - saved, normal_cost + share)
        yield Pace("crash", minutes - saving, normal_cost + added)

    def _saving(self, row: Row, notation: Notation, minutes: int) -> int:
        """The most minutes that the task can lose."""
        meaning = "crash duration" if "crash duration" in self._table.columns else "crash limit"
        if is_nothing(row.text(meaning)) and row.text(meaning) != "0":
            return 0
        given = row.value(meaning, partial(notation.minutes, unit=self._table.unit_of(meaning)))
        if given is None:
            return 0
        if given > minutes:
            row.fault(meaning, f"this is longer than its normal duration, {row.cell('duration')}")
            return 0
        return minutes - given if meaning == "crash duration" else given

    def _added_cost(self, row: Row, notation: Notation, normal: Decimal, saving: int) -> Decimal:
        if (total := row.value("crash cost", notation.amount)) is not None:
            if total < normal:
                advice = 'If it comes on top of that, call the column "Extra crash cost"'
                row.fault("crash cost", f"this is less than the normal cost. {advice}")
            return max(total - normal, Decimal(0))
        if (added := row.value("added cost", notation.amount)) is not None:
            return added
        if (rate := row.value("crash rate", notation.amount)) is not None:
            unit = self._table.unit_of("crash rate") or notation.units.default
            return (rate * saving / notation.units.minutes[unit]).quantize(_CENT)
        for meaning in CRASH_COLUMNS[2:]:
            if meaning in self._table.columns and row.cell(meaning) == "":
                row.fault(meaning, "this cell is empty, but the task can be shortened")
        return Decimal(0)
