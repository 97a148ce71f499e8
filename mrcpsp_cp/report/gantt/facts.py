"""What there is to say of a task once it is selected."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from mrcpsp_cp.problem import Instance, Link, Schedule
from mrcpsp_cp.report.chain import Waits
from mrcpsp_cp.report.slack import slacks
from mrcpsp_cp.results.rows import team_in_words


class Facts:
    """Other activities are named by their rows, which `keys` gives."""

    def __init__(
        self, instance: Instance, schedule: Schedule, keys: Sequence[int], now: int = 0
    ) -> None:
        self._instance = instance
        self._past_into: dict[int, list[Link]] = {}
        self._past_from: dict[int, list[Link]] = {}
        for link in instance.marks.past_links:
            self._past_into.setdefault(link.successor, []).append(link)
            self._past_from.setdefault(link.predecessor, []).append(link)
        self._schedule = schedule
        self._keys = keys
        self._now = now
        self._waits = Waits(instance, schedule)

    @cached_property
    def _slacks(self) -> list[int]:
        return slacks(self._instance, self._schedule, self._now)

    def of(self, j: int) -> dict[str, Any]:
        words, awaited = self._wait(j)
        after = [*self._instance.links_into[j], *self._past_into.get(j, ())]
        before = [
            onward
            for link in (*self._instance.links_from[j], *self._past_from.get(j, ()))
            for onward in self._past(link)
        ]
        return {
            "details": list(self._details(j)),
            "slack": self._instance.time_unit.roughly(self._slacks[j]),
            "wait": words,
            "awaited": None if awaited is None else self._keys[awaited],
            "after": [(self._keys[link.predecessor], self._terms(link)) for link in after],
            "before": [(self._keys[link.successor], self._terms(link)) for link in before],
        }

    def _past(self, link: Link) -> Sequence[Link]:
        """A link itself, or if it leads to a junction those that lead on from there."""
        is_to_a_junction = link.successor in self._instance.marks.junctions
        return self._instance.links_from[link.successor] if is_to_a_junction else [link]

    def _wait(self, j: int) -> tuple[str, int | None]:
        """In words, which may lead up to another activity."""
        instance = self._instance
        is_waiting = (
            j in instance.marks.started
            and self._schedule.starts[j]
            > instance.first_span(j, self._schedule.modes[j], instance.releases[j])[0]
        )
        if j in instance.marks.started and not is_waiting:
            return "nothing; it has started", None
        if (j in instance.pins or j in instance.marks.fixed) and not is_waiting:
            return "nothing; it is pinned", None
        if found := self._waits.of(j):
            if found.resource is None:
                return "its link with", found.activity
            name = instance.resources[found.resource].name
            if found.activity is None:
                return f"enough of {name}", None
            return f"{name}, which is taken by", found.activity
        return self._without_a_cause(j), None

    def _without_a_cause(self, j: int) -> str:
        instance = self._instance
        start = self._schedule.starts[j]
        if instance.activities[j].as_late_as_possible:
            return "nothing; it is as late as possible"
        if start == 0:
            return "nothing; it starts with the plan"
        release = max(instance.releases[j], self._now)
        if start <= release:
            return "its own earliest date"
        if start <= instance.first_span(j, self._schedule.modes[j], release)[0]:
            return "a working day"
        return "nothing; it could start sooner"

    def _terms(self, link: Link) -> str:
        length = self._instance.unit_of(link.calendar).length
        text = str(link.type)
        if link.lag:
            sign = "+" if link.lag > 0 else "-"
            text += f" {sign} {length(abs(link.lag))}"
        if link.max_lag is not None:
            text += f", at most {length(link.max_lag)}"
        if link.calendar:
            text += f' of "{link.calendar.name}"'
        return text

    def _details(self, j: int) -> Iterator[str]:
        instance = self._instance
        mode = instance.activities[j].modes[self._schedule.modes[j]]
        team = instance.team_names(j, self._schedule.team(j))
        started = instance.marks.started.get(j)
        paused = self._waits.finishes[j] - self._schedule.starts[j] - mode.duration
        needs = [
            f"{instance.resources[k].name}: {instance.resources[k].quantity(n).normalize():,f}"
            for k, n in {**(started.demands if started else {}), **mode.demands}.items()
        ]

        yield f"Takes {instance.unit_of(mode.calendar).length(mode.duration)}"
        for k, n, first, end in mode.parts:
            resource = instance.resources[k]
            unit = instance.unit_of(mode.calendar)
            during = f"from {unit.count(first)} to {unit.length(end)} into it"
            needs.append(f"{resource.name}: {resource.quantity(n).normalize():,f} {during}")
        if mode.calendar:
            yield f'Works in the calendar "{mode.calendar.name}"'
        elif paused:
            yield f"Pauses for {instance.time_unit.length(paused)}"
        if needs:
            yield f"Needs {', '.join(needs)}"
        if team:
            yield f"Team: {team_in_words(team)}"
        if j in instance.marks.started and j not in instance.marks.done:
            yield "Has started. That is what remains of it"
