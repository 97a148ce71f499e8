"""Each activity belongs to a project, and runs in one of its modes."""

from collections import Counter
from collections.abc import Iterator, Mapping

from mrcpsp_cp.problem.activity import Activity
from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.placement import Placement
from mrcpsp_cp.problem.rules.base import Rule, range_faults

_TIME = Limit.HORIZON.most


class Modes(Rule):
    def faults(self) -> Iterator[str]:
        activities = self.instance.activities
        projects = self.instance.projects
        Limit.ACTIVITIES.enforce(len(activities))
        Limit.PROJECTS.enforce(len(projects))
        Limit.MODES.enforce(max((len(activity.modes) for activity in activities), default=0))
        Limit.ALL_MODES.enforce(sum(len(activity.modes) for activity in activities))
        if not projects:
            yield "there must be at least one project"
        for name, count in Counter(project.name for project in projects).items():
            if count > 1:
                yield f'{count} projects are called "{name}"'
        for (_, id), count in Counter((a.project, a.id) for a in activities).items():
            if count > 1:
                yield f'{count} activities of one project have the id "{id}"'
        for activity in activities:
            yield from _activity_faults(activity, len(projects))

    def features(self) -> Mapping[Feature, object]:
        activities = self.instance.activities
        projects = self.instance.projects
        modes = [mode for activity in activities for mode in activity.modes]
        return {
            Feature.PROJECTS: projects[1:],
            Feature.PROJECT_NAMES: projects[0].name != "1",
            Feature.NAMES: any(a.name for a in activities) or any(mode.name for mode in modes),
            Feature.GROUPS: any(activity.outline for activity in activities),
            Feature.PRIORITIES: any(activity.priority for activity in activities),
            Feature.ESTIMATES: any(mode.estimates for mode in modes),
        }

    def digest(self) -> Mapping[str, object]:
        activities = self.instance.activities
        return {
            "activities": [(self.instance.projects[a.project].name, a.id) for a in activities],
            "durations": [[mode.duration for mode in a.modes] for a in activities],
        }

    def objections(self, j: int, placement: Placement) -> Iterator[str]:
        activities = self.instance.activities
        if not 0 <= j < len(activities):
            yield f"there is no activity with index {j}"
        elif not 0 <= placement.mode < len(activities[j].modes):
            yield f"{self.instance.label(j)} has no mode {placement.mode + 1}"


def _activity_faults(activity: Activity, projects: int) -> Iterator[str]:
    owner = f"activity {activity.id}"
    yield from range_faults(owner, "the project's index", activity.project, projects - 1)
    yield from range_faults(owner, "the priority", activity.priority, _TIME, -_TIME)
    if not activity.modes:
        yield f"{owner}: it has no mode"
    for mode in activity.modes:
        yield from range_faults(owner, "a duration", mode.duration, _TIME)
        if mode.estimates and not all(0 <= estimate <= _TIME for estimate in mode.estimates):
            yield f"{owner}: its estimates must be from 0 to {_TIME:,}, not {mode.estimates}"
