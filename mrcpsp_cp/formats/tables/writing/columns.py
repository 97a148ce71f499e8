"""Puts records into a table with only the columns that some record fills."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal

from mrcpsp_cp.formats.tables.columns.own import RENAMED
from mrcpsp_cp.formats.tables.sheets import Rows
from mrcpsp_cp.plans.cells.spelling import key
from mrcpsp_cp.plans.cells.text import amount
from mrcpsp_cp.plans.parts import UNLIMITED

Record = dict[str, object]


def table_of(titles: Iterable[str], records: Sequence[Record], always: Collection[str]) -> Rows:
    filled = {title for record in records for title, value in record.items() if value != ""}
    header = [title for title in titles if title in filled or title in always]
    return [[*header], *([record.get(title, "") for title in header] for record in records)]


def own_titles(given: Iterable[str], ours: Iterable[str]) -> dict[str, str]:
    """What each of the user's columns is called beside ours."""
    taken = set(map(key, ours))
    titles = {}
    for title in dict.fromkeys(given):
        titles[title] = title
        while key(titles[title]) in taken or not key(titles[title]):
            titles[title] += RENAMED
        taken.add(key(titles[title]))
    return titles


def with_own(
    table: Rows,
    given: Iterable[str],
    values: Sequence[Mapping[str, object]],
    reserved: Iterable[str] = (),
) -> list[str]:
    """Add the user's columns to a table, with each row's values, and return their titles."""
    titles = own_titles(
        [*given, *(title for each in values for title in each)], [*map(str, table[0]), *reserved]
    )
    table[0] += titles.values()
    for row, each in zip(table[1:], values, strict=True):
        row += [each.get(title, "") for title in titles]
    return list(titles.values())


def amount_cell(number: Decimal) -> object:
    """With four decimals in place of three, which could be taken for a thousands separator."""
    if number == UNLIMITED:
        return amount(number)
    text = amount(number)
    return Decimal(f"{text}0" if len(text.partition(".")[2]) == 3 else text)
