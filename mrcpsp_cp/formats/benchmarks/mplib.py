"""MPLIB's `.rcmp` format: projects of single-mode activities that share renewable resources."""

import re

from mrcpsp_cp.formats.benchmarks.words import Words, whole_number
from mrcpsp_cp.problem import Activity, InputError, Instance, Link, Objective, Project, Resource
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit


def is_mplib(text: str) -> bool:
    """Whether plain numbers lead up to a successor, which is written as project:activity."""
    return re.match(r"[-\d\s]*+(?<=\d):\d", text) is not None


def parse_mplib(text: str, file: str) -> Instance:
    words = Words(text, file)
    count = words.number("the number of projects", least=1, limit=Limit.PROJECTS)
    resources = [
        Resource(f"R{k}", words.number(f"the capacity of resource {k}"))
        for k in range(1, words.number("the number of resources", limit=Limit.RESOURCES) + 1)
    ]
    projects = []
    activities = {}
    successors = []
    for p in range(1, count + 1):
        size = words.number(f"the number of activities of project {p}", limit=Limit.ACTIVITIES)
        projects.append(Project(str(p), words.number(f"the release date of project {p}")))
        for _ in resources:  # the demands say the same
            if words.number(f"a mark of the resources that project {p} uses") > 1:
                raise InputError(
                    f"project {p} must mark each resource with 0 or 1", place=words.place
                )
        for j in range(1, size + 1):
            owner = f"activity {p}:{j}"
            activities[p, j] = Activity(str(j), (words.mode(owner, len(resources)),), p - 1)
            for _ in range(words.number(f"the number of successors of {owner}")):
                successors.append(((p, j), _successor(words, owner), words.place))
    words.require_end(f"the last of {count} projects")

    index = {key: position for position, key in enumerate(activities)}
    for _, (p, j), place in successors:
        if (p, j) not in index:
            raise InputError(f"there is no activity {p}:{j}", place=place)
    links = tuple(Link(index[before], index[after]) for before, after, _ in successors)
    objective = Objective.TOTAL_PROJECT_DELAY if count > 1 else Objective.MAKESPAN
    with located(file):
        parts = tuple(activities.values()), tuple(resources), links, tuple(projects)
        return Instance(*parts, objective)


def _successor(words: Words, owner: str) -> tuple[int, int]:
    word = words.word(f"a successor of {owner}")
    project, colon, activity = word.partition(":")
    with located(words.place):
        if not colon:
            raise InputError(f'a successor of {owner} must be project:activity, not "{word[:40]}"')
        return whole_number(project, "a project"), whole_number(activity, "an activity")
