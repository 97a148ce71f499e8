"""The earliest end of each project when resources and deadlines are ignored.

Usually the shortest modes give it. But where a link holds an activity's finish back, a longer
mode starts sooner and a shorter one finishes sooner, and finding the best modes takes a search.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mrcpsp_cp.problem.activity import Activity
from mrcpsp_cp.problem.critical_path.forward_pass import forward_pass
from mrcpsp_cp.problem.critical_path.precedence import Precedence
from mrcpsp_cp.problem.project import Project
from mrcpsp_cp.problem.time.calendar import Calendar
from mrcpsp_cp.problem.time.working_periods import working_time
from mrcpsp_cp.problem.time.working_time import Length

_MOST_STEPS = 400_000  # activities visited; past this, the earliest end found so far is taken

_Durations = Mapping[int, list[Length]]  # those open to each activity, from the shortest
_Times = dict[int, tuple[int, int]]


@dataclass(frozen=True)
class Unhindered:
    """A plan without resources, their breaks, and deadlines. It must have no impossible cycle."""

    activities: Sequence[Activity]
    projects: Sequence[Project]
    precedence: Precedence
    releases: Sequence[int]
    horizon: int
    axis: Calendar | None

    def _lengths(self, activity: Activity) -> list[Length]:
        modes = sorted(activity.modes, key=lambda mode: mode.duration)
        lengths = (
            Length(mode.duration, working_time(self.axis, mode.calendar) if mode.calendar else None)
            for mode in modes
        )
        return list(dict.fromkeys(lengths))

    def project_ends(self) -> list[int]:
        durations = {j: self._lengths(self.activities[j]) for j in self.precedence.order}
        optimistic = self._earliest(durations)
        if optimistic is None:  # then there is no schedule, and any dates will do
            return [project.release for project in self.projects]
        in_shortest = self._earliest({j: choices[:1] for j, choices in durations.items()})
        ends = self._ends(in_shortest) if in_shortest else [self.horizon] * len(self.projects)

        # Branch on the duration of an activity that cannot have both its best start and finish.
        passes = _MOST_STEPS // max(len(durations), 1)
        for p, bound in enumerate(self._ends(optimistic)):
            branches: list[dict[int, list[Length]]] = [{}] if bound < ends[p] else []
            while branches and (passes := passes - 1) > 0:
                fixed = branches.pop()
                times = self._earliest(durations | fixed)
                if not times or (end := self._ends(times)[p]) >= ends[p]:
                    continue
                j = self._activity_to_branch_on(durations | fixed, times, p, end)
                if j is None:
                    ends[p] = end
                else:
                    branches += [fixed | {j: [duration]} for duration in durations[j]]
            if branches and ends[p] == self.horizon:
                ends[p] = bound
        return ends

    def _earliest(self, durations: _Durations) -> _Times | None:
        precedence = self.precedence
        links = precedence.constraints_into
        return forward_pass(durations, self.releases, links, precedence.back_links)

    def _ends(self, times: _Times) -> list[int]:
        ends = [project.release for project in self.projects]
        for j, (_, finish) in times.items():
            p = self.activities[j].project
            ends[p] = max(ends[p], finish)
        return ends

    def _activity_to_branch_on(
        self, durations: _Durations, times: _Times, p: int, end: int
    ) -> int | None:
        """Choose modes from the back so that project p ends by `end`. None if that succeeds."""
        undecided = [j for j, choices in durations.items() if len(choices) > 1]
        if not undecided:
            return None
        chosen = dict(durations)
        far = 2 * self.horizon
        latest = [[far, end if activity.project == p else far] for activity in self.activities]
        for j in reversed(self.precedence.order):
            fitting = _latest_span(durations[j], times[j], latest[j])
            if fitting is None:
                return j if j in undecided else undecided[0]
            length, span = fitting
            chosen[j] = [length]
            for link in self.precedence.links_into[j]:
                link.pull(latest[link.predecessor], span)
        if self.precedence.back_links:
            in_chosen = self._earliest(chosen)
            if not in_chosen or self._ends(in_chosen)[p] > end:
                return undecided[0]
        return None


def _latest_span(
    lengths: list[Length], earliest: Sequence[int], latest: Sequence[int]
) -> tuple[Length, tuple[int, int]] | None:
    """The shortest duration that fits between these starts and finishes, and its last span."""
    for length in lengths:
        span = length.latest(*latest)
        if span and span[0] >= earliest[0] and span[1] >= earliest[1]:
            return length, span
    return None
