"""Tasks within groups. A link or a date on a group binds all that is in it."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from mrcpsp_cp.plans.remarks import listed, note
from mrcpsp_cp.problem import Activity, Link, LinkType, Mode
from mrcpsp_cp.problem.limits import Limit

_MOST_PAIRS_FOR_A_TASK = 25  # that one link may bind; two groups of 50 tasks reach it


Behind = tuple[Any, Any]
"""When a task began, and when it ended or else None."""


class Junction(NamedTuple):
    """The time by which all of a group's tasks in one project have started, or finished."""

    group: int
    is_at_finish: bool
    project: int


class Outline:
    """The tree of tasks and groups, by position. An entry without modes is a group."""

    def __init__(self, entries: Sequence[Activity], parents: Sequence[int | None]) -> None:
        self._entries = entries
        self._parents = parents
        self.leaves = [j for j, entry in enumerate(entries) if entry.modes]
        self._position = {j: p for p, j in enumerate(self.leaves)}
        self._members: list[list[int]] = [[] for _ in entries]
        for j in self.leaves:
            for holder in (j, *self.ancestors(j)):
                self._members[holder].append(j)
        # For each task, by the links so far: what starts no later, and what finishes no sooner.
        self._start_no_later: dict[int, set[int]] = defaultdict(set)
        self._finish_no_sooner: dict[int, set[int]] = defaultdict(set)
        self.inexact: list[Link] = []
        self.junctions: list[Junction] = []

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

    def links(
        self, links: Iterable[Link], settled: Container[int], behind: Mapping[int, Behind]
    ) -> dict[Link, Link]:
        """Expand links on groups into links between tasks, each with the one that it comes from.

        Tasks are numbered by position among the leaves. A link from a group's start or to its
        finish binds just one task. Where the links do not say which, it binds all that it could
        be, and is listed as `inexact`.

        One between two large groups goes through a *junction*: a milestone, numbered after the
        leaves. Links into `settled` tasks stay apart, since each may have to give way. Of the
        starts and finishes that are `behind` tasks, only the last then counts.
        """
        given = list(links)
        edges = {link: self._edges(link, behind) for link in sorted(given, key=self._breadth)}
        return {
            each: link
            for link in given
            for each in self._expanded(link, *edges[link], settled, behind)
        }

    def _expanded(
        self,
        link: Link,
        before: list[int],
        after: list[int],
        settled: Container[int],
        behind: Mapping[int, Behind],
    ) -> Iterator[Link]:
        if link.max_lag is not None or _are_few(before, after):
            yield from self._each_pair(link, before, after)
            return
        past = {
            i: time for i in before if (time := _time(behind, i, link.type.from_finish)) is not None
        }
        before = [i for i in before if i not in past]
        after = [j for j in after if _time(behind, j, link.type.to_finish) is None]
        if past:
            yield from self._each_pair(link, [max(past, key=past.__getitem__)], after)

        free = [j for j in after if j not in settled]
        if _are_few(before, free):
            yield from self._each_pair(link, before, after)
            return
        by_project: dict[int, list[int]] = defaultdict(list)  # a junction may be a project's end
        for i in before:
            by_project[self._entries[i].project].append(i)
        for members in by_project.values():
            yield from self._through_a_junction(link, members, free)
        yield from self._each_pair(link, before, [j for j in after if j in settled])

    def _each_pair(self, link: Link, before: list[int], after: list[int]) -> Iterator[Link]:
        Limit.LINKS.enforce(len(before) * len(after))
        terms = link.type, link.lag, link.max_lag, link.calendar
        return (Link(self._position[i], self._position[j], *terms) for i in before for j in after)

    def _through_a_junction(self, link: Link, before: list[int], after: list[int]) -> list[Link]:
        junction = len(self.leaves) + len(self.junctions)
        project = self._entries[before[0]].project
        self.junctions.append(Junction(link.predecessor, link.type.from_finish, project))
        inward = LinkType(f"{link.type[0]}S")
        outward = LinkType(f"S{link.type[1]}"), link.lag, None, link.calendar
        return [
            *(Link(self._position[i], junction, inward) for i in before),
            *(Link(junction, self._position[j], *outward) for j in after),
        ]

    def _breadth(self, link: Link) -> int:
        return max(len(self._members[j]) for j in (link.predecessor, link.successor))

    def _edges(self, link: Link, behind: Mapping[int, Behind]) -> tuple[list[int], list[int]]:
        """The tasks that a link binds at each end. It notes the order that this puts them in."""
        predecessors = self._at_edge(link.predecessor, at_finish=link.type.from_finish)
        successors = self._at_edge(link.successor, at_finish=link.type.to_finish)
        begun = [i for i in self._members[link.predecessor] if i in behind] if behind else []
        if begun and not link.type.from_finish:
            predecessors = [min(begun, key=lambda i: behind[i][0])]
        is_range = link.max_lag is not None
        means_one_predecessor = is_range or not link.type.from_finish
        means_one_successor = is_range or link.type.to_finish
        if (means_one_predecessor and len(predecessors) > 1) or (
            means_one_successor and len(successors) > 1
        ):
            self.inexact.append(link)

        # Work that has started may not have waited, and a finish may come sooner by time off.
        is_kept = link.lag >= 0 and not any(j in behind for j in successors)
        modes = (mode for j in successors for mode in self._entries[j].modes)
        may_finish_sooner = link.type.to_finish and any(mode.calendar for mode in modes)
        if is_kept and not link.type.to_finish:
            for j in successors:
                self._start_no_later[j].add(link.predecessor)
        if is_kept and link.type.from_finish and not may_finish_sooner:
            for i in predecessors:
                self._finish_no_sooner[i].add(link.successor)
        return predecessors, successors

    def _at_edge(self, j: int, *, at_finish: bool) -> list[int]:
        """The tasks that may be a group's first to start, or its last to finish."""
        members = self._members[j]
        beyond = self._finish_no_sooner if at_finish else self._start_no_later
        if len(members) == 1:
            return members
        inner = {i for i in members if any(j in self.ancestors(other) for other in beyond[i])}
        return [i for i in members if i not in inner] or members

    def activities(self) -> tuple[Activity, ...]:
        """The leaves, with their groups' titles and dates, and the junctions of `links`."""
        titles = self._titles()
        if titles:
            note(f"Groups, which are not work themselves: {listed(list(titles.values()))}")
        with_targets = (g for g in titles if self._entries[g].target is not None)
        last_tasks = {g: set(self._at_edge(g, at_finish=True)) for g in with_targets}
        tasks = [self._within_groups(j, titles, last_tasks) for j in self.leaves]
        return *tasks, *self._junction_activities(titles)

    def _junction_activities(self, titles: dict[int, str]) -> Iterator[Activity]:
        ids = {entry.id for entry in self._entries}
        for group, is_at_finish, project in self.junctions:
            event = "done" if is_at_finish else "begun"
            id = f"{self._entries[group].id} {event}"
            while id in ids:
                id += "'"
            ids.add(id)
            yield Activity(id, (Mode(0),), project, f"{titles[group]} is {event}")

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


def _time(behind: Mapping[int, Behind], j: int, is_finish: bool) -> Any:
    return behind[j][is_finish] if j in behind else None


def _are_few(before: list[int], after: list[int]) -> bool:
    return len(before) * len(after) <= _MOST_PAIRS_FOR_A_TASK * (len(before) + len(after))


def _earliest(times: list[int | None]) -> int | None:
    return min((time for time in times if time is not None), default=None)
