"""Weighs the evidence for which rows of a table are groups, and not work."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import takewhile
from typing import NamedTuple

from mrcpsp_cp.formats.tables.groups.levels import (
    Parents,
    as_stated,
    by_codes,
    by_parents,
    has_groups,
    members_of,
    nested,
    under_headings,
)
from mrcpsp_cp.formats.tables.groups.row_kinds import summaries
from mrcpsp_cp.formats.tables.groups.spanning import Extent
from mrcpsp_cp.formats.tables.header.table import Table
from mrcpsp_cp.formats.tables.tasks import TaskRows
from mrcpsp_cp.plans.cells.links import is_nothing, items
from mrcpsp_cp.plans.cells.notation import Notation
from mrcpsp_cp.plans.cells.spelling import bare
from mrcpsp_cp.plans.cells.task_names import loose

_PLAIN_INDENT = 2  # one space may be a slip
_LEAST_PARTS = 2


class Reading(NamedTuple):
    """One way to find an outline. `is_sure` if the column's title says that it gives one."""

    column: str
    parents: Callable[[], Parents]
    is_sure: bool = False


class OutlineReader:
    """Finds a table's groups. Where they are only hinted at, rows that act like work stay work."""

    def __init__(
        self, table: Table, tasks: list[TaskRows], resources: Sequence[int], notation: Notation
    ) -> None:
        self._table = table
        self._tasks = tasks
        self._rows = [task.rows[0] for task in tasks]
        self._need_columns = [*resources, *table.all_of("resources")]
        self._notation = notation
        self._marked = summaries(table)

    @cached_property
    def _extents(self) -> list[Extent]:
        return [Extent.of(row, self._notation) for row in self._rows]

    def read(self) -> Parents:
        """The position of each task's group, or None for a task that is in none."""
        if self._table.is_stated:
            return as_stated(self._table, self._tasks)
        parents = next(filter(has_groups, map(self._tried, self._readings())), None)
        if parents is None:
            parents = [None] * len(self._tasks)
            self._table.columns.pop("parent", None)
            self._table.columns.pop("level", None)
            for task in self._tasks:
                task.is_heading |= task.rows[0] in self._marked
        return under_headings(self._tasks, parents)

    def _readings(self) -> Iterator[Reading]:
        table = self._table
        tasks = self._tasks
        has_coded_ids = bare(table.title("id")).startswith(("wbs", "outline"))
        readings = [
            Reading("parent", partial(by_parents, tasks), is_sure=True),
            Reading("level", self._by_levels, is_sure=True),
            Reading("code", partial(by_codes, tasks, "code"), is_sure=True),
            Reading("id", partial(by_codes, tasks, "id"), has_coded_ids),
            Reading("name", partial(self._by_indents, "name")),
            Reading("id", partial(self._by_indents, "id")),
        ]
        is_said = self._marked or "parent" in table.columns or any(t.is_heading for t in tasks)
        if not is_said:
            readings += [Reading("start", self._by_dates), Reading("duration", self._by_lengths)]
        return (reading for reading in readings if reading.column in table.columns)

    def _tried(self, reading: Reading) -> Parents:
        """Each task's group by one reading, or an empty list if its groups behave like work."""
        parents = reading.parents()
        groups = members_of(parents)
        is_stated = reading.column in ("parent", "level")
        if not is_stated and (worker := self._working_among(groups)) is not None:
            if reading.is_sure:
                doubt = "this row has work of its own, so no row is taken for a group"
                self._rows[worker].warn(reading.column, doubt)
            return []
        timed = [g for g in groups if not self._extents[g].is_idle]
        if timed and not reading.is_sure:
            doubt = "this row and others like it are taken for groups of the rows under them"
            self._rows[timed[0]].warn(reading.column, f"{doubt}, and their durations are not work")
        return parents

    def _working_among(self, groups: dict[int, list[int]]) -> int | None:
        """A supposed group whose row behaves like work, or None if all pass for summaries.

        It is work if it has several modes, or a member waits for it. A summary may name its owner,
        so resources count only if most groups with some fail to span their members.
        """
        timed = [
            g
            for g in groups
            if self._rows[g].cell("duration") != "" and self._rows[g] not in self._marked
        ]
        for g in timed:
            if len(self._tasks[g].rows) > 1 or any(self._waits_for(j, g) for j in groups[g]):
                return g
        staffed = [g for g in timed if self._has_needs(g)]
        apart = [g for g in staffed if not self._extents[g].covers(self._parts(groups[g]))]
        return apart[0] if 2 * len(apart) > len(staffed) else None

    def _parts(self, members: Iterable[int]) -> list[Extent]:
        return [self._extents[j] for j in members]

    def _has_needs(self, j: int) -> bool:
        return any(self._rows[j].text(c) not in ("", "0") for c in self._need_columns)

    def _waits_for(self, j: int, other: int) -> bool:
        named = re.compile(rf"{re.escape(self._tasks[other].id)}(?![\d.])")
        return any(map(named.match, items(self._rows[j].text("predecessors"))))

    def _by_levels(self) -> Parents:
        """Each task's group by the column of outline levels.

        One that is just called Level may be a storey or a grade, so it counts only if its groups
        look like summaries.
        """
        if bare(self._table.title("level")) != "level":
            depths = [row.value("level", Notation((), None).periods) for row in self._rows]
            return nested(self._filled_in(depths, warns=True))
        texts = (loose(row.text("level")) for row in self._rows)
        depths = [int(text) if text.isdecimal() else None for text in texts]
        parents = nested(self._filled_in(depths, warns=False))
        is_idle = all(self._rows[g].cell("duration") == "" for g in members_of(parents))
        return parents if is_idle or self._are_summaries(parents) else []

    def _filled_in(self, depths: list[int | None], *, warns: bool) -> list[int | None]:
        """The outline levels, with empty ones guessed so that the groups fit best.

        An empty level may be the top one, the lowest, or that of the rows around it.
        """
        empty = [j for j, t in enumerate(self._tasks) if depths[j] is None and not t.is_heading]
        given = [depth for depth in depths if depth is not None]
        if not (empty and given):
            return depths
        candidates = [
            _with_each(depths, empty, lambda _: None),
            _with_each(depths, empty, lambda _: min(given) - 1),
            _with_each(depths, empty, lambda _: max(given) + 1),
            _with_each(depths, empty, lambda j: _first_of(depths[j:], min(given)) - 1),
            _with_each(depths, empty, lambda j: _first_of(depths[j:], min(given))),
        ]
        best = max(candidates, key=lambda filled: self._fit(nested(filled)))
        if warns and best is candidates[0]:
            doubt = "this row has no level, so it is in no group and holds none"
            self._rows[empty[0]].warn("level", doubt)
        elif warns:
            doubt = "this row has no level, and gets the one that makes the durations add up"
            self._rows[empty[0]].warn("level", doubt)
        return best

    def _fit(self, parents: Parents) -> int:
        """The number of groups that look like summaries, less the number that do not."""
        fit = 0
        for g, members in members_of(parents).items():
            whole = self._extents[g]
            is_awaited = any(self._waits_for(j, g) for j in members)
            is_summary = whole.is_idle or (whole.sums_up(self._parts(members)) and not is_awaited)
            fit += 1 if is_summary else -1
        return fit

    def _are_summaries(self, parents: Parents) -> bool:
        """Whether enough groups look like summaries to trust an outline that might be chance."""
        groups = members_of(parents)
        has_several = any(len(members) >= _LEAST_PARTS for members in groups.values())
        is_marked = all(self._rows[g] in self._marked or self._extents[g].is_idle for g in groups)
        return is_marked or (has_several and 2 * self._fit(parents) >= len(groups))

    def _by_indents(self, column: str) -> Parents:
        position = self._table.columns[column]
        indents = self._table.sheet.indents
        if not indents or all(loose(row.text(column)).isdecimal() for row in self._rows):
            return []  # numbers are padded to line up
        depths = [indents.get((row.number, position), 0) for row in self._rows]
        plain = nested(depths, _PLAIN_INDENT)
        narrow = nested(depths)
        if narrow == plain or self._are_summaries(narrow):
            return narrow
        for g, members in members_of(narrow).items():
            if len(members) >= _LEAST_PARTS and g not in plain:
                doubt = (
                    "the rows under this one are indented by one space, but it does not span them"
                )
                self._rows[g].warn(column, f"{doubt}. For a group, indent them by two")
                break
        return plain

    def _by_dates(self) -> Parents:
        """Each task's group, where a group is a row that starts and ends with those below it."""
        extents = self._extents
        parents: Parents = [None] * len(extents)
        for g, whole in enumerate(extents):
            parts = list(takewhile(whole.holds, (extents[j] for j in range(g + 1, len(extents)))))
            if len(parts) >= _LEAST_PARTS and whole.has_the_dates_of(parts):
                parents[g + 1 : g + 1 + len(parts)] = [g] * len(parts)
        return parents if self._is_a_pattern(parents) else []

    def _by_lengths(self) -> Parents:
        """Each task's group, where a group is a row whose duration sums up those below it.

        Such rows must stand out from the rest by having no resources, or else no links.
        """
        for is_work in (self._has_needs, self._linked.__contains__):
            heads = [
                j for j, extent in enumerate(self._extents) if extent.minutes and not is_work(j)
            ]
            parents = (
                nested([0 if j in heads else 1 for j in range(len(self._rows))]) if heads else []
            )
            groups = members_of(parents)
            is_whole = heads[:1] == [0] and len(groups) == len(heads)
            if is_whole and self._add_up(groups) and self._is_a_pattern(parents):
                return parents
        return []

    def _add_up(self, groups: dict[int, list[int]]) -> bool:
        """Whether each group spans its members. A lone group must equal the sum of all others."""
        if len(groups) == 1:
            return self._extents[0].minutes == sum(part.minutes or 0 for part in self._extents[1:])
        return all(
            len(members) >= _LEAST_PARTS and self._extents[g].sums_up(self._parts(members))
            for g, members in groups.items()
        )

    @cached_property
    def _linked(self) -> set[int]:
        columns = self._table.link_columns()
        texts = [
            " ".join(row.text(c) for c in columns if not is_nothing(row.text(c)))
            for row in self._rows
        ]
        named = {word for text in texts for word in re.findall(r"\d+|[^\W\d]+|\w+", loose(text))}
        named.update(loose(item) for text in texts for item in items(text))
        return {
            j
            for j, task in enumerate(self._tasks)
            if texts[j] or not named.isdisjoint({loose(task.id), loose(task.name)})
        }

    def _is_a_pattern(self, parents: Parents) -> bool:
        """Whether guessed groups are too regular to have come about by chance.

        They are if only their members have resources, or if they cover most of the table. One long
        task beside two short ones is chance.
        """
        groups = members_of(parents)
        members = [j for j, parent in enumerate(parents) if parent is not None]
        is_staffed_apart = not any(map(self._has_needs, groups)) and all(
            j in groups or self._has_needs(j) or not self._extents[j].minutes for j in members
        )
        outside = len(parents) - len({*groups, *members})
        is_throughout = 3 * outside <= len(parents) and (len(groups) > 1 or not outside)
        return bool(groups) and (
            is_staffed_apart or (is_throughout and len(members) > _LEAST_PARTS)
        )


def _with_each(
    depths: list[int | None], empty: Sequence[int], depth_of: Callable[[int], int | None]
) -> list[int | None]:
    filled = list(depths)
    for j in empty:
        filled[j] = depth_of(j)
    return filled


def _first_of(depths: Iterable[int | None], otherwise: int) -> int:
    return next((depth for depth in depths if depth is not None), otherwise)
