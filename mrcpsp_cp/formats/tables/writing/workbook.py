"""All the tables of a plan. They are read back, to find out what they cannot hold."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.formats.tables.loading import stated_plan
from mrcpsp_cp.formats.tables.plan import parse_plan
from mrcpsp_cp.formats.tables.settings.calendars import calendar_rows
from mrcpsp_cp.formats.tables.settings.sheet import setting_rows
from mrcpsp_cp.formats.tables.sheets import Rows, Sheet, format_workbook, sheet_of
from mrcpsp_cp.formats.tables.writing.names import CalendarNames, tell_apart
from mrcpsp_cp.formats.tables.writing.resources import resource_rows
from mrcpsp_cp.formats.tables.writing.tasks import TaskTable
from mrcpsp_cp.plans.conversion.instance import silently_converted
from mrcpsp_cp.plans.differences import differences
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.portfolio.splitting import with_other_capacities
from mrcpsp_cp.plans.remarks import Losses, listed, silenced, warn
from mrcpsp_cp.plans.settings import with_shared_status
from mrcpsp_cp.plans.tree import in_outline_order, require_whole
from mrcpsp_cp.plans.values import tidied
from mrcpsp_cp.problem import InputError, Instance

_USE_JSON = "Save the plan as .plan.json to keep"


class Tables:
    """`sheets` are the tables by their titles, of the `plan` in a table's order and names."""

    def __init__(self, given: Plan) -> None:
        require_whole(given)
        self.losses = Losses()
        self.plan = plan = tidied(given)
        if any(task.parent is not None for task in plan.tasks):
            plan.tasks = in_outline_order(plan.tasks)
        tell_apart(plan, self.losses)
        self.sheets = _sheets(plan)

    def workbook(self, first: str = "Tasks", **others: Rows) -> bytes:
        sheets = {first if title == "Tasks" else title: rows for title, rows in self.sheets.items()}
        return format_workbook(sheets | others, as_text=("id", "parent", "predecessors"))

    def _as_read(self) -> list[Sheet]:
        return [sheet_of(f"the workbook, sheet {t}", rows) for t, rows in self.sheets.items()]

    def reopened(self) -> Plan:
        with silenced():
            return stated_plan(self._as_read(), "the workbook", Options())

    def reopened_as_text(self) -> Plan:
        """From the tasks and the resources alone, as two text files would be."""
        tasks, resources, *_ = self._as_read()
        with silenced():
            return parse_plan(tasks, resources, Options())

    def warn_of_losses(self, file: str) -> None:
        plan = self.plan
        losses = self.losses
        if plan.file or any(part.source and part.source.file for part in plan.parts):
            doubt = "a workbook has no place for the rest of a tool's file, such as notes and costs"
            warn(f"{doubt}. A .plan.json has that too, and can be written back into it", place=file)
        for name in (
            name for part in plan.parts for name in with_other_capacities(part, plan.start)
        ):
            losses.add(f"a file's own capacity gives way to the portfolio's. {_USE_JSON} it", name)
        try:
            self._compare(self.reopened())
        except InputError as error:
            losses.add(f"it will not open as a plan. {_USE_JSON} it", listed(error.in_brief, 3))
        losses.tell(file)

    def _compare(self, again: Plan) -> None:
        known = len(self.losses)
        for title, rows in _sheets(again).items():
            for column, label in _changed_cells(self.sheets[title], rows):
                self.losses.add(f'"{column}" will not open as it is. {_USE_JSON} it', label)
        if len(self.losses) == known and (before := _instance_if_any(self.plan)):
            for part in differences(before, silently_converted(again)):
                self.losses.add(f"it will open as another plan. {_USE_JSON}", part)


def _sheets(plan: Plan) -> dict[str, Rows]:
    calendars = CalendarNames(plan)
    tasks = TaskTable(with_shared_status(plan), calendars)
    resources, own_of_resources = resource_rows(plan, calendars)
    return {
        "Tasks": tasks.rows,
        "Resources": resources,
        "Calendars": calendar_rows(calendars.listed),
        "Settings": setting_rows(plan, calendars.usual, tasks.own, own_of_resources),
    }


def _instance_if_any(plan: Plan) -> Instance | None:
    """A plan that is still at fault, as by a cycle of links, can be saved all the same."""
    with suppress(InputError):
        return silently_converted(replace(plan, file=None))
    return None


def _changed_cells(written: Rows, again: Rows) -> Iterator[tuple[str, str]]:
    """The title of each cell that comes back otherwise, with the name of its row."""
    if written == again:
        return
    old, new = ([cells for _, cells in sheet_of("", rows).rows] for rows in (written, again))
    named = old[0].index("id") if "id" in old[0] else 0
    if len(old) != len(new):
        yield str(old[0][named]), f"{len(old) - 1:,} rows come back as {len(new) - 1:,}"
        return
    for before, after in zip(old[1:], new[1:], strict=True):
        cells = dict(zip(new[0], after, strict=True))
        for title, cell in zip(old[0], before, strict=True):
            if cell != cells.get(title, ""):
                yield str(title), str(before[named])
