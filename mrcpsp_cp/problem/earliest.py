"""The earliest end of each project when resources and deadlines are ignored.

Usually the shortest modes give it. But where a link holds an activity's finish back, a longer
mode starts sooner and a shorter one finishes sooner, and finding the best modes takes a search.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from mrcpsp_cp.problem.link import Link

if TYPE_CHECKING:
    from mrcpsp_cp.problem.instance import Instance

_MOST_STEPS = 400_000  # activities visited; past this, the earliest end found so far is taken
_MOST_ROUNDS = 100

_Durations = Mapping[int, list[int]]
_Times = dict[int, tuple[int, int]]


def unhindered_ends(instance: "Instance") -> list[int]:
    durations = {
        j: sorted({m.duration for m in instance.activities[j].modes}) for j in instance.order
    }
    hoped = None if instance.impossible_cycle else _earliest(instance, durations)
    if hoped is None:  # then there is no schedule, and any dates will do
        return [project.release for project in instance.projects]
    shortest = _earliest(instance, {j: own[:1] for j, own in durations.items()})
    ends = _ends(instance, shortest) if shortest else [instance.horizon] * len(instance.projects)
    passes = _MOST_STEPS // max(len(durations), 1)
    for p, hope in enumerate(_ends(instance, hoped)):
        nodes: list[dict[int, list[int]]] = [{}] if hope < ends[p] else []
        while nodes and (passes := passes - 1) > 0:
            fixed = nodes.pop()
            times = _earliest(instance, durations | fixed)
            if times and (end := _ends(instance, times)[p]) < ends[p]:
                torn = _torn(instance, durations | fixed, times, p, end)
                if torn is None:
                    ends[p] = end
                else:
                    nodes += [fixed | {torn: [duration]} for duration in durations[torn]]
        if nodes and ends[p] == instance.horizon:
            ends[p] = hope
    return ends


def _earliest(instance: "Instance", durations: _Durations) -> _Times | None:
    """Each activity's earliest start and earliest finish, which may need different modes.

    None if maximal lags keep pushing them, which in the end they do only in an impossible cycle.
    """
    times: _Times = {}

    def push(j: int) -> None:
        held = [instance.releases[j]] * 2
        for link in instance.constraints_into[j]:
            if link.predecessor in times:
                link.push(times[link.predecessor], held)
        own = durations[j]
        times[j] = max(held[0], held[1] - own[-1]), max(held[1], held[0] + own[0])

    for _ in range(2 + min(len(instance.back_links), _MOST_ROUNDS)):
        for j in durations:
            push(j)
        if not (broken := _broken(instance, times)):
            return times
        for link in instance.back_links[instance.back_links.index(broken) :]:
            push(link.successor)
    return None


def _broken(instance: "Instance", times: _Times) -> Link | None:
    links = instance.back_links
    return next((k for k in links if k.slack(times[k.predecessor], times[k.successor]) < 0), None)


def _ends(instance: "Instance", times: _Times) -> list[int]:
    ends = [project.release for project in instance.projects]
    for j, (_, finish) in times.items():
        p = instance.activities[j].project
        ends[p] = max(ends[p], finish)
    return ends


def _torn(
    instance: "Instance", durations: _Durations, times: _Times, p: int, end: int
) -> int | None:
    """Choose modes from the back so that project p ends by `end`. Returns where none suits."""
    open_to_choice = [j for j, own in durations.items() if own[1:]]
    if not open_to_choice:
        return None
    modes = dict(durations)
    far = 2 * instance.horizon
    latest = [[far, end if activity.project == p else far] for activity in instance.activities]
    for j in reversed(instance.order):
        starts = ((min(latest[j][0], latest[j][1] - d), d) for d in durations[j])
        fitting = ((s, s + d) for s, d in starts if s >= times[j][0] and s + d >= times[j][1])
        if (chosen := next(fitting, None)) is None:
            return j if durations[j][1:] else open_to_choice[0]
        modes[j] = [chosen[1] - chosen[0]]
        for link in instance.links_into[j]:
            link.pull(latest[link.predecessor], chosen)
    if instance.back_links and not (
        (own := _earliest(instance, modes)) and _ends(instance, own)[p] <= end
    ):
        return open_to_choice[0]
    return None
