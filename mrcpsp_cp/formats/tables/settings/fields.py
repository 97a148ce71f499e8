"""The rows of the sheet of settings, each with how it is written and read."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from mrcpsp_cp.choices import Excess
from mrcpsp_cp.formats.calendars import day_or_length
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import yes_or_no
from mrcpsp_cp.plans.cells.text import Cells
from mrcpsp_cp.plans.clock import instant
from mrcpsp_cp.plans.contents import OutOfTurn
from mrcpsp_cp.plans.parts import Cell, When
from mrcpsp_cp.problem import InputError, Objective
from mrcpsp_cp.problem.errors import choose


class Kind(NamedTuple):
    write: Callable[[Cells, Any], object]
    read: Callable[[Notation, Cell], Any]


class Setting(NamedTuple):
    """`field` is one of `Terms`, of `Goal` or of the plan. A `rare` one is left out if empty."""

    title: str
    field: str
    kind: Kind
    meaning: str
    is_rare: bool = False


def _time(*, finishing: bool) -> Kind:
    def write(cells: Cells, when: When) -> object:
        if isinstance(when, int) and not cells.is_dated:
            return cells.length(when, None, is_elapsed=False)
        return cells.time_cell(when, finishing=finishing)

    return Kind(write, Notation.time)


def _moment(*, finishing: bool) -> Kind:
    def read(notation: Notation, cell: Cell) -> date:
        if day := notation.moment(cell):
            return instant(day, finishing=finishing)
        raise InputError(f'"{cell}" is not a date. Write it as 2027-03-01')

    return Kind(_time(finishing=finishing).write, read)


def _one_of(choices: Any, what: str) -> Kind:
    return Kind(
        lambda _, choice: choice.replace("_", " "),
        lambda _, cell: choose(choices, str(cell).replace(" ", "-"), what),
    )


_TEXT = Kind(lambda _, text: text, lambda _, cell: str(cell))
_AMOUNT = Kind(lambda _, amount: Decimal(amount), Notation.amount)
_DAY_OR_LENGTH = Kind(
    lambda _, last: last,
    lambda _, cell: cell if isinstance(cell, date) else day_or_length(str(cell)),
)
_YES = Kind(lambda _, is_so: "yes" if is_so else "", lambda _, cell: yes_or_no(cell))

FIRST_DAY = Setting("first day", "start", _moment(finishing=False), "With one, the plan has dates")
STATUS_BINDS = Setting(
    "status date binds",
    "status_date_binds",
    _YES,
    "With no, tasks may start before it as long as none has begun",
    is_rare=True,
)
OF_TERMS = (
    FIRST_DAY,
    Setting("status date", "status_date", _time(finishing=False), "Nothing new starts before it"),
    STATUS_BINDS,
    Setting(
        "latest finish",
        "must_finish",
        _moment(finishing=True),
        "A deadline on every task",
        is_rare=True,
    ),
    Setting(
        "dates give way",
        "is_lenient",
        _YES,
        "As in a planning tool: a latest date that cannot be met is only late",
        is_rare=True,
    ),
    Setting(
        "dates beat links",
        "dates_beat_links",
        _YES,
        "A task stays at its latest date, where its links would push it past",
        is_rare=True,
    ),
    Setting(
        "work out of turn",
        "out_of_turn",
        _one_of(OutOfTurn, "what becomes of work out of turn"),
        "Work begun before its predecessors allow: goes on, waits, or waits and passes on",
        is_rare=True,
    ),
)
OF_THE_GOAL = (
    Setting(
        "goal",
        "objective",
        _one_of(Objective, "the goal"),
        "What to make least: makespan (the length), cost, tardiness or total project delay",
    ),
    Setting("cost", "cost", _TEXT, "The budget to spend least of, if there are several"),
    Setting(
        "cost of each day", "period_cost", _AMOUNT, "What each working day of its length costs"
    ),
    Setting("finish by", "finish_by", _DAY_OR_LENGTH, "The last day for every task, or a length"),
    Setting("ignore resources", "no_resources", _YES, "With yes, nothing is levelled"),
)
OF_THE_PLAN = (
    Setting("name", "name", _TEXT, "What outputs call the plan"),
    Setting(
        "over capacity",
        "over_capacity",
        _one_of(Excess, "what to do where a task needs more than there is"),
        "Where one task needs more than there is: cap, raise or stop",
        is_rare=True,
    ),
)
