"""A plan's resources as a table: a row for each, and further rows for its other times."""

from collections.abc import Iterator
from decimal import Decimal

from mrcpsp_cp.formats.tables.sheets import Rows
from mrcpsp_cp.formats.tables.writing.columns import Record, amount_cell, table_of, with_own
from mrcpsp_cp.formats.tables.writing.names import CalendarNames
from mrcpsp_cp.plans.cells.links import is_nothing, quoted
from mrcpsp_cp.plans.cells.text import Cells, amount
from mrcpsp_cp.plans.parts import PlanResource
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.settings import capacities_of
from mrcpsp_cp.problem.time.weeks import weekdays_in_words

_ALWAYS = "name", "type", "capacity", "from", "to"
_TITLES = *_ALWAYS, "workdays", "calendar", "skills", "efficiency", "levelled"


def resource_rows(plan: Plan, calendars: CalendarNames) -> tuple[Rows, list[str]]:
    """The table, and the titles of the user's own columns in it."""
    cells = Cells(plan)
    records = []
    own = []
    for resource in plan.resources:
        rows = list(_records(plan, resource, cells, calendars))
        records += rows
        own += [resource.columns, *({} for _ in rows[1:])]
    table = table_of(_TITLES, records, _ALWAYS)
    return table, with_own(table, (), own)


def _records(
    plan: Plan, resource: PlanResource, cells: Cells, calendars: CalendarNames
) -> Iterator[Record]:
    kind = resource.kind if resource.is_people or resource.is_budget else resource.role
    which: Record = {"name": resource.name, "type": kind.value}
    usual, others = capacities_of(plan, resource)
    is_in_doubt = any(terms.is_lenient for terms in plan.all_terms) and resource.renewable
    is_meant = "yes" if is_in_doubt and resource.is_capacity_meant else ""
    yield which | {
        "capacity": amount_cell(usual or Decimal(0)),
        "workdays": weekdays_in_words(resource.workdays or ()),
        "calendar": calendars.of(resource.calendar),
        "skills": ", ".join(quoted(skill, always=is_nothing(skill)) for skill in resource.skills),
        "efficiency": "" if resource.efficiency == 1 else f"{amount(100 * resource.efficiency)}%",
        "levelled": is_meant if resource.is_levelled else "no",
    }
    spans = [(amount_cell(units), start, end) for start, end, units in others]
    for capacity, start, end in (*spans, *(("off", *span) for span in resource.breaks)):
        ends = {"from": cells.time_cell(start), "to": cells.time_cell(end, finishing=True)}
        yield which | {"capacity": capacity} | ends
