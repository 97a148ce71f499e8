"""Makes an instance of the tasks and the resources, or reports all their faults at once."""

from decimal import Decimal
from functools import partial

from mrcpsp_cp.formats.tables.cells import Notation
from mrcpsp_cp.formats.tables.resources import RESOURCES, Draft, draft_resources
from mrcpsp_cp.formats.tables.serials import unmask_dates
from mrcpsp_cp.formats.tables.sheets import Sheet
from mrcpsp_cp.formats.tables.table import Row, Table, key
from mrcpsp_cp.formats.tables.tasks import TASKS, group_tasks, link_tasks
from mrcpsp_cp.formats.tables.wishes import WISHES, wishes
from mrcpsp_cp.problem import Activity, Calendar, InputError, Instance, Mode, Objective, Project
from mrcpsp_cp.problem.errors import located, suggestion
from mrcpsp_cp.problem.limits import Limit

_NEVER_RESOURCES = {"", *TASKS.synonyms} - WISHES


def parse_plan(
    tasks_sheet: Sheet, resources_sheet: Sheet | None, calendar: Calendar | None
) -> Instance:
    faults: list[str] = []
    resource_table = Table(resources_sheet, RESOURCES, faults) if resources_sheet else None
    resource_rows = resource_table.rows if resource_table else []
    names = {key(row.text("name")) for row in resource_rows} - _NEVER_RESOURCES
    table = Table(tasks_sheet, TASKS, faults, taken=names)
    column_of = {key(cell): c for c, cell in enumerate(table.header) if key(cell) in names}
    tasks = group_tasks(table)
    with located(tasks_sheet.place):
        Limit.ACTIVITIES.enforce(len(tasks))
        Limit.RESOURCES.enforce(len(names))

    numeric: list[str | int] = ["duration", "release", "deadline", "target", *column_of.values()]
    cells = [row.cell(column) for row in table.rows for column in numeric]
    cells += [row.cell(column) for row in resource_rows for column in ("capacity", "from", "to")]
    notation = Notation(cells, calendar, commas_delimit=tasks_sheet.delimiter == ",")
    times = [(row, column) for row in table.rows for column in ("release", "deadline", "target")]
    times += [(row, column) for row in resource_rows for column in ("from", "to")]
    unmask_dates(times, calendar, partial(_total_duration, table, notation))
    drafts = draft_resources(resource_table, notation) if resource_table else []
    aims = wishes(table, tasks, notation)
    _warn_of_strays(table, drafts, column_of)

    rows = [row for task in tasks for row in task.rows]
    amounts = {name: _amounts(rows, c, notation) for name, c in column_of.items()}
    demands = [amounts.get(key(draft.name), {}) for draft in drafts]
    resources = [draft.resource(own.values()) for draft, own in zip(drafts, demands, strict=True)]
    needs: dict[int, dict[int, int]] = {row.number: {} for row in rows}
    for k, own in enumerate(demands):
        for number, amount in own.items():
            needs[number][k] = int(amount.scaleb(resources[k].decimals))

    projects = {name: p for p, name in enumerate(dict.fromkeys(task.project for task in tasks))}
    activities = [
        Activity(
            task.id,
            tuple(
                Mode(
                    row.required("duration", notation.periods) or 0,
                    needs[row.number],
                    row.text("mode"),
                )
                for row in task.rows
            ),
            projects[task.project],
            task.name,
            task.shared("release", notation.beginning) or 0,
            task.shared("deadline", notation.ending),
            *aim,
        )
        for task, aim in zip(tasks, aims, strict=True)
    ]
    links = link_tasks(tasks)
    if faults:
        raise InputError(*dict.fromkeys(faults))
    objective = Objective.TOTAL_PROJECT_DELAY if len(projects) > 1 else Objective.MAKESPAN
    with located(tasks_sheet.place):
        parts = (
            tuple(activities),
            tuple(resources),
            tuple(links),
            tuple(map(Project, projects or "1")),
        )
        return Instance(*parts, objective, calendar=calendar)


def _total_duration(table: Table, notation: Notation) -> int:
    return sum(row.value("duration", notation.periods) or 0 for row in table.rows)


def _amounts(rows: list[Row], column: int, notation: Notation) -> dict[int, Decimal]:
    """A column's amounts other than 0, by row number."""
    return {row.number: amount for row in rows if (amount := row.value(column, notation.amount))}


def _warn_of_strays(table: Table, drafts: list[Draft], column_of: dict[str, int]) -> None:
    unused = [draft for draft in drafts if key(draft.name) not in column_of]
    for draft in unused:
        draft.row.warn("name", f'the tasks have no column "{draft.name}", so none of them uses it')
    spare = [*(draft.name for draft in unused), *(_NEVER_RESOURCES - table.columns.keys() - {""})]
    reason = " It is not a known column, and no resource has that name."
    if not drafts:
        reason = " If it is a resource, list it in resources.csv or give --resources."
    table.warn_of_others(column_of.values(), lambda title: reason + suggestion(title, spare))
