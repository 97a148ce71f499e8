"""Says which column became what, and warns of those that were not read."""

import re
from collections.abc import Collection, Mapping
from functools import partial

from mrcpsp_cp.formats.tables.header.guesses import direction_of
from mrcpsp_cp.formats.tables.header.table import LINK_COLUMNS, Table
from mrcpsp_cp.formats.tables.resources import ResourceRows
from mrcpsp_cp.formats.tables.tasks import CORE
from mrcpsp_cp.plans.cells.links import is_nothing
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.remarks import note, note_columns
from mrcpsp_cp.problem.errors import suggestion
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.ways_out import Way

_SUSPECTS = {
    "successors": r"succ|outward.*(block|depend)|followed by|\bnext\b|\bblocks\b",
    "predecessors": r"pred|preced|depend|block|prereq|linked|relation|follow|wait|after",
    "resources": r"resourc|assign|owner|responsib|\bwho\b|crew|team|staff|worker|people|labou?r"
    r"|machine|equipment|role",
    "mode": r"^(?!task mode).*\b(modes?|options?|alternatives?|variants?)\b",
}
_WHAT = {"successors": "links", "predecessors": "links", "resources": "resources", "mode": "modes"}
_COSTS = re.compile(r"cost|price|budget|[$€£]")
_NO_AMOUNTS = re.compile(
    r"%|percent|complete|progress|slack|float|start|finish|date|\bid\b|\b[el][sf]\b|variance"
    r"|time|duration|estimate|level|points|priority"
)


def account_for_columns(
    table: Table,
    resources: list[ResourceRows],
    columns: Mapping[str, int],
    named: Collection[str],
    unused: Collection[str],
) -> set[int]:
    """Note what each column was read as, warn of the others, and return those that were read.

    `columns` and `named` hold the keys of resources.
    """
    has_links = "predecessors" in table.columns
    ignored = unused if has_links else [*unused, "lag", "link type"]
    for meaning in ignored:
        table.columns.pop(meaning, None)
    meanings = table.also_read | {c: meaning for meaning, c in table.columns.items()}
    meanings |= {c: m for m in (*LINK_COLUMNS, "resources") for c in table.all_of(m)}
    skills = {key(skill) for resource in resources for skill in resource.skills}
    meanings |= {c: "a skill" if name in skills else "a resource" for name, c in columns.items()}
    note("Columns: " + ", ".join(f'"{table.header[c]}" is {meanings[c]}' for c in sorted(meanings)))
    note_columns(table.header, meanings)

    asked = {*columns, *named}
    idle = [r for r in resources if asked.isdisjoint(map(key, (r.name, *r.skills)))]
    if "resources" not in table.columns:
        for resource in idle:
            resource.row.warn(
                "name", f'the tasks have no column "{resource.name}", so none of them uses it'
            )
    spare = [*(resource.name for resource in idle), *(set(CORE) - table.columns.keys())]

    table.warn_of_others(meanings, partial(_advice, table, spare))
    return set(meanings)


def _advice(table: Table, spare: Collection[str], column: int) -> str:
    """Advice on how to have an ignored column read. `spare` holds titles that no column has."""
    title = key(table.titles[column])
    cells = [text for text in table.texts(column) if not is_nothing(text)]
    misspelt = (name for name in spare if key(name) not in title.split() or name not in CORE)
    hint = suggestion(str(table.header[column]), misspelt)
    are_numbers = bool(cells) and all(re.fullmatch(r"[\d.,%$€£ ]+", cell) for cell in cells)
    meaning = _likely_meaning(table, column, are_numbers=are_numbers)
    if meaning and not (are_numbers and meaning == "resources"):
        about = meaning, str(table.header[column])
        return Message(f" It looks like {_WHAT[meaning]}.{hint}", "", Way.READ_THE_COLUMN, about)
    if not are_numbers or _NO_AMOUNTS.search(title) or (hint and not meaning):
        return hint
    if table.is_stated:
        return f" If it is a resource or a budget, list it in the sheet Resources.{hint}"
    if _COSTS.search(title):
        return " To limit or minimise it, list it in resources.csv as nonrenewable."
    return Message(hint, way=Way.LIST_THE_RESOURCE)


def _likely_meaning(table: Table, column: int, *, are_numbers: bool) -> str | None:
    """What an unread column seems to hold, unless a column that was read holds that already.

    Its cells, before its title, say which way links point.
    """
    title = key(table.titles[column])
    by_title = next((m for m, pattern in _SUSPECTS.items() if re.search(pattern, title)), None)
    direction = direction_of(table, column)
    is_chance = are_numbers and (table.link_columns() or by_title == "resources")
    if direction and not is_chance:
        meaning: str | None = direction.value
    elif "issue link" in title or (by_title == "mode" and are_numbers):
        meaning = None
    else:
        meaning = by_title
    return None if meaning in table.columns else meaning
