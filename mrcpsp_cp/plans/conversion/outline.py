"""Tasks within groups. A link or a date on a group binds all that is in it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from mrcpsp_cp.plans.remarks import listed, note
from mrcpsp_cp.problem import Activity, Link
from mrcpsp_cp.problem.limits import Limit


class Outline:
    """The tree of tasks and groups, by position. An entry without modes is a group."""

    def __init__(self, entries: Sequence[Activity], parents: Sequence[int | None]) -> None:
        self._entries = entries
        self._parents = parents
        self.leaves = [j for j, entry in enumerate(entries) if entry.modes]
        self._members: list[list[int]] = [[] for _ in entries]
        for j in self.leaves:
            for holder in (j, *self.ancestors(j)):
                self._members[holder].append(j)
        # For each task, as far as the links so far show:
        self._start_no_later: dict[int, set[int]] = defaultdict(set)
        self._finish_no_sooner: dict[int, set[int]] = defaultdict(set)
        self.inexact: list[Link] = []

    def ancestors(self, j: int) -> Iterator[int]:
        """The groups that hold an entry, from the innermost."""
        parent = self._parents[j]
        while parent is not None:
            yield parent
            parent = self._parents[parent]

    def is_inward(self, link: Link) -> bool:
        """Whether a link joins a group to something in it."""
        i = link.predecessor
        j = link.successor
        return i in self.ancestors(j) or j in self.ancestors(i)

    def links(self, links: Iterable[Link]) -> tuple[Link, ...]:
        """Expand links on groups into links between tasks, numbered by position among the leaves.

        One from a group's start or to its finish binds just one task. Where the links do not say
        which, it binds all that it could be, and is listed as `inexact`.
        """
        given = list(links)
        position = {j: p for p, j in enumerate(self.leaves)}
        pairs = {link: self._pairs(link) for link in sorted(given, key=self._breadth)}
        between_leaves = (
            Link(position[i], position[j], link.type, link.lag, link.max_lag, link.calendar)
            for link in given
            for i, j in pairs[link]
        )
        return tuple(dict.fromkeys(between_leaves))

    def _breadth(self, link: Link) -> int:
        return max(len(self._members[j]) for j in (link.predecessor, link.successor))

    def _pairs(self, link: Link) -> list[tuple[int, int]]:
        """The pairs of tasks that a link binds. It also notes the order that this puts them in."""
        predecessors = self._at_edge(link.predecessor, at_finish=link.type.from_finish)
        successors = self._at_edge(link.successor, at_finish=link.type.to_finish)
        is_range = link.max_lag is not None
        means_one_predecessor = is_range or not link.type.from_finish
        means_one_successor = is_range or link.type.to_finish
        if (means_one_predecessor and len(predecessors) > 1) or (
            means_one_successor and len(successors) > 1
        ):
            self.inexact.append(link)

        Limit.LINKS.enforce(len(predecessors) * len(successors))
        pairs = list(product(predecessors, successors))
        if link.lag >= 0:
            for i, j in pairs:
                if not link.type.to_finish:
                    self._start_no_later[j].add(i)
                if link.type.from_finish:
                    self._finish_no_sooner[i].add(j)
        return pairs

    def _at_edge(self, j: int, *, at_finish: bool) -> list[int]:
        """The tasks that may be a group's first to start, or its last to finish."""
        members = self._members[j]
        beyond = self._finish_no_sooner if at_finish else self._start_no_later
        if len(members) == 1:
            return members
        inside = set(members)
        return [i for i in members if inside.isdisjoint(beyond[i])] or members

    def activities(self) -> tuple[Activity, ...]:
        """The leaves, with their groups' titles and dates. Call `links` first."""
        titles = self._titles()
        if titles:
            note(f"Groups, which are not work themselves: {listed(list(titles.values()))}")
        with_targets = (g for g in titles if self._entries[g].target is not None)
        last_tasks = {g: set(self._at_edge(g, at_finish=True)) for g in with_targets}
        return tuple(self._within_groups(j, titles, last_tasks) for j in self.leaves)

    def _within_groups(
        self, j: int, titles: dict[int, str], last_tasks: dict[int, set[int]]
    ) -> Activity:
        """A task with its groups' dates, priority and titles.

        A group's target passes only to the tasks that may be its last.
        """
        task = self._entries[j]
        groups = list(self.ancestors(j))
        if not groups:
            return task
        holders = [task, *(self._entries[g] for g in groups)]
        deadlines = [holder.deadline for holder in holders]
        targets = [
            task.target,
            *(self._entries[g].target for g in groups if j in last_tasks.get(g, ())),
        ]
        return replace(
            task,
            release=max(holder.release for holder in holders),
            deadline=_earliest(deadlines),
            target=_earliest(targets),
            priority=next((holder.priority for holder in holders if holder.priority), 0),
            outline=(*(titles[g] for g in reversed(groups)), *task.outline),
        )

    def _titles(self) -> dict[int, str]:
        """The title of each group that holds work, numbered where a sibling has the same."""
        titles = {}
        namesakes: Counter[tuple[int | None, str]] = Counter()
        for j, entry in enumerate(self._entries):
            if self._members[j] and not entry.modes:
                title = entry.name or entry.id
                namesakes[self._parents[j], title] += 1
                count = namesakes[self._parents[j], title]
                titles[j] = title if count == 1 else f"{title} ({count})"
        return titles


def _earliest(times: list[int | None]) -> int | None:
    return min((time for time in times if time is not None), default=None)
