"""Resolves references between the issues of a Jira export, which may name some that it lacks."""

import re

from mrcpsp_cp.formats.tables.header.table import Table
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.remarks import Losses

_ISSUE = re.compile(r"[A-Z][A-Z0-9_]+-\d+|\d+")


def keep_within_the_export(table: Table) -> None:
    """Turn issue numbers in links and parents into keys, and drop those that the file lacks."""
    if key(table.title("id")) != "issue key":
        return
    keys = {row.text(column): row.text("id") for row in table.rows for column in ("alias", "id")}
    losses = Losses()
    parents = [table.columns["parent"]] if "parent" in table.columns else []
    for row in table.rows:
        for column in (*table.link_columns(), *parents):
            if _ISSUE.fullmatch(issue := row.text(column)):
                row.put(column, keys.get(issue, ""))
                if issue not in keys and column not in parents:
                    losses.add("links with issues that are not in the file are left out", issue)
    losses.tell(table.sheet.place)
