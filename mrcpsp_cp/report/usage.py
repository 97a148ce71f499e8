"""How much of each resource a schedule uses."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from itertools import chain, islice, pairwise

from mrcpsp_cp.network.measures import users_by_resource
from mrcpsp_cp.problem import Instance, Resource, Schedule
from mrcpsp_cp.problem.holds import Hold, load_of
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.time.working_time import WorkingTime

Steps = list[tuple[int, Decimal]]
_MOST_RUNS = 1000  # of work between pauses, in a chart; more would each be narrower than a pixel


@dataclass(frozen=True)
class Usage:
    """A resource's load and capacity, each as steps that last to the end of the chart."""

    resource: int
    name: str
    projects: list[int]
    load: Steps
    capacity: Steps
    off: list[tuple[int, int]]  # its own time off
    is_renewable: bool
    is_one_person: bool

    @property
    def peak(self) -> Decimal:
        return max(amount for _, amount in self.load)

    @property
    def top(self) -> Decimal:
        return max(self.peak, *(amount for _, amount in self.capacity)) or Decimal(1)


def usages(instance: Instance, schedule: Schedule, end: int) -> Iterator[Usage]:
    users = users_by_resource(instance)
    loads = work_of(instance, schedule)
    for k, resource in enumerate(instance.resources):
        projects = {instance.activities[j].project for j in users[k]}
        yield Usage(
            resource=k,
            name=resource.name,
            projects=sorted(range(len(instance.projects)) if resource.skills else projects),
            load=[(time, resource.quantity(amount)) for time, amount in loads[k]],
            capacity=[(t, resource.quantity(level)) for t, level in resource.steps if t < end],
            off=list(islice(_time_off(instance, resource, end), _MOST_RUNS)),
            is_renewable=resource.renewable,
            is_one_person=bool(resource.skills) and resource.quantity(resource.peak) == 1,
        )


def work_of(instance: Instance, schedule: Schedule) -> list[list[tuple[int, int]]]:
    """As `Schedule.usage`, but where pauses release a resource it has only the time worked."""
    usage = schedule.usage(instance)
    end = schedule.makespan(instance)

    @cache
    def visible(working: WorkingTime | None) -> bool:
        return not working or len(list(islice(working.runs(0, end), _MOST_RUNS))) < _MOST_RUNS

    holds: dict[int, list[Hold]] = {
        k: [] for k, r in enumerate(instance.resources) if r.is_released
    }
    for j, placement in schedule.placements(instance).items() if holds else ():
        working = instance.working_time(j, placement.mode, placement.team)
        for hold in (hold for hold in instance.holds(j, placement) if hold.resource in holds):
            holds[hold.resource].append(hold._replace(when=working) if visible(working) else hold)
    for j, started in instance.marks.started.items():
        until = instance.releases[j] + instance.activities[j].modes[0].duration * started.is_done
        for k, amount in (pair for pair in started.demands.items() if pair[0] in holds):
            working = working_time(instance.calendar, started.calendar, [instance.resources[k]])
            holds[k].append(
                Hold(k, amount, started.start, until, working if visible(working) else None)
            )
    return [load_of(holds[k]) if k in holds else steps for k, steps in enumerate(usage)]


def _time_off(instance: Instance, resource: Resource, end: int) -> Iterator[tuple[int, int]]:
    if working := working_time(instance.calendar, None, [resource]):
        runs = chain([(0, 0)], working.runs(0, end), [(end, end)])
        yield from ((last, first) for (_, last), (first, _) in pairwise(runs) if last < first)
