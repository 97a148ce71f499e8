"""Says which column became what, and warns of those that were not read."""

import re
from collections.abc import Collection, Mapping

from mrcpsp_cp.formats.tables.directory import loose
from mrcpsp_cp.formats.tables.links import is_nothing, items
from mrcpsp_cp.formats.tables.predecessors import LINK_COLUMNS
from mrcpsp_cp.formats.tables.resources import ResourceRows
from mrcpsp_cp.formats.tables.table import Table
from mrcpsp_cp.formats.tables.tasks import CORE
from mrcpsp_cp.formats.tables.titles import key
from mrcpsp_cp.plans.remarks import note
from mrcpsp_cp.problem.errors import suggestion

_SUSPECTS = {
    "links": (
        "predecessors",
        r"pred|preced|succ|depend|block|prereq|link|relation|\blag|follow|wait|before|after",
    ),
    "resources": (
        "resources",
        r"resourc|assign|owner|responsib|\bwho\b|crew|team|staff|worker|people|labou?r|machine|equipment|role",
    ),
    "modes": ("mode", r"\bmodes?\b|option|alternativ|variant|crash|optimistic|pessimistic"),
}


def account_for_columns(
    table: Table,
    resources: list[ResourceRows],
    columns: Mapping[str, int],
    named: Collection[str],
    unused: Collection[str],
) -> set[int]:
    """Returns the columns that were read. `columns` and `named` hold the keys of resources."""
    has_links = "predecessors" in table.columns
    ignored = unused if has_links else [*unused, "lag", "link type"]
    for meaning in ignored:
        table.columns.pop(meaning, None)
    meanings = {c: meaning for meaning, c in table.columns.items()}
    meanings |= {c: m for m in (*LINK_COLUMNS, "resources") for c in table.all_of(m)}
    meanings |= dict.fromkeys(columns.values(), "a resource")
    note("Columns: " + ", ".join(f'"{table.header[c]}" is {meanings[c]}' for c in sorted(meanings)))

    idle = [resource for resource in resources if key(resource.name) not in {*columns, *named}]
    if "resources" not in table.columns:
        for resource in idle:
            resource.row.warn(
                "name", f'the tasks have no column "{resource.name}", so none of them uses it'
            )
    spare = [*(resource.name for resource in idle), *(set(CORE) - table.columns.keys())]
    ids = {loose(row.text(column)) for row in table.rows for column in ("id", "name")}

    def advice(c: int) -> str:
        title = str(table.header[c])
        kinds = [kind for kind, (_, pattern) in _SUSPECTS.items() if re.search(pattern, key(title))]
        cells = [text for row in table.rows if not is_nothing(text := row.text(c))]
        if (
            cells
            and not any(map(table.columns.__contains__, LINK_COLUMNS))
            and _are_links(cells, ids, table)
        ):
            kinds.insert(0, "links")
        hint = suggestion(title, spare)
        are_numbers = all(cell[0].isdigit() for cell in cells)
        if kinds and not (are_numbers and kinds[0] == "resources"):
            option = f'--column "{_SUSPECTS[kinds[0]][0]}={title}"'
            return f" It looks like {kinds[0]}. To read it, give {option}.{hint}"
        if kinds or (cells and all(re.fullmatch(r"[\d.,%]+", cell) for cell in cells) and not hint):
            return f" If it is a resource, list it in resources.csv or give --resources.{hint}"
        return hint

    table.warn_of_others(meanings, advice)
    return set(meanings)


def _are_links(cells: list[str], ids: set[str], table: Table) -> bool:
    """Whether a column holds tasks alone, and is not just small numbers in every row."""
    is_sparse = len(cells) < len(table.rows)
    return is_sparse and all(loose(item) in ids for cell in cells[:200] for item in items(cell))
