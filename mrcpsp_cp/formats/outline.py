"""Tasks within groups. A link or a date on a group binds all that is in it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

from mrcpsp_cp.formats.remarks import listed, note
from mrcpsp_cp.problem import Activity, Link
from mrcpsp_cp.problem.limits import Limit


class Outline:
    """Entries by position. Each has a parent or None, and is a group if it has no modes."""

    def __init__(self, entries: Sequence[Activity], parents: Sequence[int | None]) -> None:
        self._entries, self._parents = entries, parents
        self.leaves = [j for j, entry in enumerate(entries) if entry.modes]
        self._members: list[list[int]] = [[] for _ in entries]
        for j in self.leaves:
            for holder in (j, *self.ancestors(j)):
                self._members[holder].append(j)
        # For each task, those that surely start no later, and those that surely finish no sooner.
        self._beyond: tuple[dict[int, set[int]], ...] = {}, {}
        self.inexact: list[Link] = []

    def ancestors(self, j: int) -> Iterator[int]:
        while (parent := self._parents[j]) is not None:
            yield (j := parent)

    def is_inward(self, link: Link) -> bool:
        """Whether it joins a group to something in it."""
        i, j = link.predecessor, link.successor
        return i in self.ancestors(j) or j in self.ancestors(i)

    def _edge(self, j: int, *, at_finish: bool) -> list[int]:
        """The tasks of which one is a group's first to start, or its last to finish."""
        members, beyond = self._members[j], self._beyond[at_finish]
        inside = set(members)
        return [i for i in members if inside.isdisjoint(beyond.get(i, ()))] or members

    def links(self, links: Iterable[Link]) -> tuple[Link, ...]:
        """Links between the leaves, by their positions among those.

        One from a group's start or to its finish binds just one task. Where the links do not say
        which, it binds all that it could be, and is listed as `inexact`.
        """
        given, position = list(links), {j: p for p, j in enumerate(self.leaves)}
        found: dict[Link, list[Link]] = {}
        for link in sorted(given, key=self._breadth):
            firsts = self._edge(link.predecessor, at_finish=link.type.from_finish)
            seconds = self._edge(link.successor, at_finish=link.type.to_finish)
            is_range = link.max_lag is not None
            if (firsts[1:] and (is_range or not link.type.from_finish)) or (
                seconds[1:] and (is_range or link.type.to_finish)
            ):
                self.inexact.append(link)
            Limit.LINKS.enforce(len(firsts) * len(seconds))
            found[link] = []
            for i, j in product(firsts, seconds):
                found[link].append(replace(link, predecessor=position[i], successor=position[j]))
                if link.lag >= 0 and not link.type.to_finish:
                    self._beyond[False].setdefault(j, set()).add(i)
                if link.lag >= 0 and link.type.from_finish:
                    self._beyond[True].setdefault(i, set()).add(j)
        return tuple(dict.fromkeys(own for link in given for own in found[link]))

    def _breadth(self, link: Link) -> int:
        return max(len(self._members[j]) for j in (link.predecessor, link.successor))

    def activities(self) -> tuple[Activity, ...]:
        """The leaves, with their groups' titles and dates. Call `links` first."""
        titles = self._titles()
        if titles:
            note(f"Groups, which are not work themselves: {listed(list(titles.values()))}")
        lasts = {
            g: set(self._edge(g, at_finish=True))
            for g in titles
            if self._entries[g].target is not None
        }
        activities = []
        for j in self.leaves:
            own, groups = self._entries[j], list(self.ancestors(j))
            if groups:
                holders = [own, *(self._entries[g] for g in groups)]
                aiming = [own, *(self._entries[g] for g in groups if j in lasts.get(g, ()))]
                own = replace(
                    own,
                    release=max(holder.release for holder in holders),
                    deadline=min(
                        (h.deadline for h in holders if h.deadline is not None), default=None
                    ),
                    target=min((h.target for h in aiming if h.target is not None), default=None),
                    priority=next((h.priority for h in holders if h.priority), 0),
                    outline=(*(titles[g] for g in reversed(groups)), *own.outline),
                )
            activities.append(own)
        return tuple(activities)

    def _titles(self) -> dict[int, str]:
        """Groups side by side are told apart by their titles."""
        titles: dict[int, str] = {}
        counts: dict[tuple[int | None, str], int] = {}
        for j, entry in enumerate(self._entries):
            if self._members[j] and not entry.modes:
                title = entry.name or entry.id
                counts[place] = count = counts.get(place := (self._parents[j], title), 0) + 1
                titles[j] = title + f" ({count})" * (count > 1)
        return titles
