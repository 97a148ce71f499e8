"""Among schedules of one value, those that spend less, honour priorities and start early."""

from collections import Counter
from functools import cached_property

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.placing.timetable import Timetable
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.stop import Stop

_MOST_SWAPS = 3000


def finishes_at_no_cost(network: Network, schedule: Schedule) -> list[int]:
    """How late each activity could finish, without putting off any end that counts."""
    objective = network.objective
    ends = schedule.ends(network.instance)
    return [min(time, ends[-1]) for time in objective.latest_finishes(objective.score(ends), ends)]


class Ties:
    """Quick steps for a plan of any size. The network must keep its inefficient modes."""

    def __init__(self, network: Network, stop: Stop) -> None:
        self.network = network
        self._stop = stop
        instance = network.instance
        self.budgets = [k for k, r in enumerate(instance.resources) if r.is_budget]
        self._priority = [activity.priority for activity in instance.activities]

    @cached_property
    def levels(self) -> list[int]:
        """The priorities that outrank some other, from the highest."""
        return sorted(set(self._priority), reverse=True)[:-1]

    def spending(self, j: int, m: int) -> list[int]:
        demands = self.network.instance.activities[j].modes[m].demands
        return [demands.get(k, 0) for k in self.budgets]

    def spent(self, schedule: Schedule) -> list[int]:
        by_activity = (self.spending(j, m) for j, m in enumerate(schedule.modes))
        return [sum(amounts) for amounts in zip(*by_activity, strict=True)]

    def rank(self, schedule: Schedule) -> list[int]:
        """Lower is better. Only under the cost objective can the makespan differ."""
        starts: Counter[int] = Counter()
        for priority, start in zip(self._priority, schedule.starts, strict=True):
            starts[priority] += start
        first = self.network.score(schedule), *self.spent(schedule)
        makespan = schedule.makespan(self.network.instance)
        return [*first, makespan, *(starts[level] for level in self.levels), starts.total()]

    def better(self, schedule: Schedule, other: Schedule | None) -> Schedule:
        if other is None:
            return schedule
        return min(
            schedule, other, serial.left_justified(self.network, other, self._stop), key=self.rank
        )

    def thrifty(self, schedule: Schedule) -> Schedule | None:
        """From the end back, each activity goes as late as it can in the cheapest mode it can."""
        timetable = Timetable.of(self.network, schedule)
        latest = finishes_at_no_cost(self.network, schedule)
        for j in reversed(serial.priority_order(self.network, schedule.starts)):
            if self._stop.is_due:
                break
            most = self.spending(j, timetable.remove(j).mode)
            for spending, m in sorted((self.spending(j, m), m) for m in self.network.modes[j]):
                is_cheap = all(map(int.__le__, spending, most))
                if is_cheap and (start := timetable.latest(j, m, latest[j])) is not None:
                    timetable.start(j, m, start)
                    break
        return timetable.schedule

    def by_priority(self, schedule: Schedule) -> Schedule | None:
        """Generated again, with each activity as pressing as the highest that waits for it."""
        urgency = list(self._priority)
        for i, j in reversed(self.network.arcs()):
            urgency[i] = max(urgency[i], urgency[j])
        keys = [
            (-priority, start) for priority, start in zip(urgency, schedule.starts, strict=True)
        ]
        order = serial.priority_order(self.network, keys)
        return serial.generate(self.network, order, schedule.modes)

    def overtaken(self, schedule: Schedule) -> Schedule | None:
        """Let activities, from the highest, pass lower ones that end where they start."""
        timetable = Timetable.of(self.network, schedule)
        swaps = 0
        latest = finishes_at_no_cost(self.network, schedule)
        ending: dict[int, set[int]] = {}
        for j, finish in enumerate(schedule.finishes(self.network.instance)):
            ending.setdefault(finish, set()).add(j)
        waiting = sorted(range(len(latest)), key=lambda j: (self._priority[j], -schedule.starts[j]))
        while waiting and swaps < _MOST_SWAPS and not self._stop.is_due:
            j = waiting.pop()
            for i in sorted(ending.get(timetable[j].start, ())):
                finishes = timetable[j].finish, timetable[i].finish
                swaps += (is_lower := self._priority[i] < self._priority[j])
                if is_lower and _swap(timetable, j, i, latest):
                    for moved, finish in zip((j, i), finishes, strict=True):
                        ending[finish].discard(moved)
                        ending.setdefault(timetable[moved].finish, set()).add(moved)
                    waiting.append(j)
                    break
        return timetable.schedule


def _swap(timetable: Timetable, later: int, sooner: int, latest_finishes: list[int]) -> bool:
    """Place one activity again before another, if it gains and nothing else need move."""
    old = {j: timetable.remove(j) for j in (later, sooner)}
    for j, placement in old.items():
        if (start := timetable.earliest(j, placement.mode)) is None:
            break
        timetable.start(j, placement.mode, start)
        if timetable.breaks_a_link(j) or timetable[j].finish > latest_finishes[j]:
            break
    else:
        if timetable[later].start < old[later].start:
            return True
    timetable.restore(old)
    return False
