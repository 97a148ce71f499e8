"""Release dates, pins and deadlines, and the dates by which an objective judges."""

from collections.abc import Iterator, Mapping

from mrcpsp_cp.problem.activity import has_targets
from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.placement import Placements
from mrcpsp_cp.problem.rules.base import Rule, range_faults

_TIME = Limit.HORIZON.most


class Dates(Rule):
    def faults(self) -> Iterator[str]:
        yield from range_faults("the cost", "its periods", self.instance.cost_periods, _TIME, 1)
        for project in self.instance.projects:
            owner = f"project {project.name}"
            yield from range_faults(owner, "the release date", project.release, _TIME)
            yield from range_faults(owner, "the critical path", project.critical_path or 0, _TIME)
        for activity in self.instance.activities:
            for what, value, most in (
                ("the release date", activity.release, _TIME),
                ("the deadline", activity.deadline or 0, _TIME),
                ("the target", activity.target or 0, _TIME),
                ("the pin", activity.pin or 0, _TIME),
                ("the old finish", activity.old_finish or 0, _TIME),
                ("the weight", activity.weight, Limit.WEIGHT.most),
            ):
                if type(value) is not int or not 0 <= value <= most:
                    yield from range_faults(f"activity {activity.id}", what, value, most)

    def features(self) -> Mapping[Feature, object]:
        activities = self.instance.activities
        return {
            Feature.PROJECT_RELEASES: any(project.release for project in self.instance.projects),
            Feature.RELEASES: any(a.release for a in activities),
            Feature.DEADLINES: any(a.deadline is not None for a in activities),
            Feature.SOFT_RULES: any(a.is_deadline_soft for a in activities),
            Feature.PINS: self.instance.pins,
            Feature.TARGETS: has_targets(activities),
            Feature.OLD_FINISHES: any(a.old_finish is not None for a in activities),
            Feature.AS_LATE_AS_POSSIBLE: any(a.as_late_as_possible for a in activities),
        }

    def digest(self) -> Mapping[str, object]:
        activities = enumerate(self.instance.activities)
        return {
            "releases": {j: time for j, time in enumerate(self.instance.releases) if time},
            "deadlines": {j: a.deadline for j, a in activities if a.deadline is not None},
            "pins": self.instance.pins,
        }

    def violations(self, placements: Placements) -> Iterator[str]:
        instance = self.instance
        for j, placement in placements.items():
            start, finish = placement.span
            activity = instance.activities[j]
            release = max(activity.release, instance.projects[activity.project].release)
            if start < release:
                yield (
                    f"{instance.label(j)} starts at {instance.when(start)}, "
                    f"before its release at {instance.when(release)}"
                )
            if activity.pin not in (None, start):
                yield (
                    f"{instance.label(j)} starts at {instance.when(start)}, "
                    f"but is pinned to {instance.when(activity.pin or 0)}"
                )
            if activity.deadline is not None and finish > activity.deadline:
                yield (
                    f"{instance.label(j)} finishes at {instance.when(finish, finishing=True)}, "
                    f"after its deadline of {instance.when(activity.deadline, finishing=True)}"
                )
