"""Joins single projects into a portfolio."""

from dataclasses import replace

from mrcpsp_cp.problem.activity import Activity
from mrcpsp_cp.problem.errors import InputError
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.objectives.names import Objective
from mrcpsp_cp.problem.project import Project
from mrcpsp_cp.problem.rules.links import Link
from mrcpsp_cp.problem.rules.resources import Resource

LOCAL = -1
"""In place of a shared capacity: each project keeps the resource to itself."""


def merge_projects(projects: list[Project], parts: list[Instance], shared: list[int]) -> Instance:
    """Join single projects. Resource k is common to all if `shared[k]` is not `LOCAL`."""
    resources: list[Resource] = []
    activities: list[Activity] = []
    links: list[Link] = []
    common = {}
    for k, capacity in enumerate(shared):
        if capacity != LOCAL:
            if len({part.resources[k].kind for part in parts}) > 1:
                raise InputError(f"shared resource {k + 1} is renewable in some projects only")
            common[k] = len(resources)
            resources.append(replace(parts[0].resources[k], capacity=capacity))

    for p, (project, part) in enumerate(zip(projects, parts, strict=True)):
        index = dict(common)
        for k, resource in enumerate(part.resources):
            if k not in common:
                index[k] = len(resources)
                resources.append(replace(resource, name=f"{resource.name} of {project.name}"))
        first = len(activities)
        links += [Link(first + link.predecessor, first + link.successor) for link in part.links]
        for activity in part.activities:
            modes = tuple(
                replace(mode, demands={index[k]: amount for k, amount in mode.demands.items()})
                for mode in activity.modes
            )
            activities.append(replace(activity, modes=modes, project=p))
    objective = Objective.TOTAL_PROJECT_DELAY
    return Instance(tuple(activities), tuple(resources), tuple(links), tuple(projects), objective)
