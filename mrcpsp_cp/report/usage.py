"""How much of each resource a schedule uses."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from mrcpsp_cp.network.measures import users_by_resource
from mrcpsp_cp.problem import Instance, Schedule

Steps = list[tuple[int, Decimal]]


@dataclass(frozen=True)
class Usage:
    """A resource's load and capacity, each as steps that last to the end of the chart."""

    resource: int
    name: str
    projects: list[int]
    load: Steps
    capacity: Steps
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
    loads = schedule.usage(instance)
    for k, resource in enumerate(instance.resources):
        projects = {instance.activities[j].project for j in users[k]}
        yield Usage(
            resource=k,
            name=resource.name,
            projects=sorted(range(len(instance.projects)) if resource.skills else projects),
            load=[(time, resource.quantity(amount)) for time, amount in loads[k]],
            capacity=[(t, resource.quantity(level)) for t, level in resource.steps if t < end],
            is_renewable=resource.renewable,
            is_one_person=bool(resource.skills) and resource.quantity(resource.peak) == 1,
        )
