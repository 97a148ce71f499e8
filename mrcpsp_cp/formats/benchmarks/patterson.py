"""Patterson's `.rcp` format: one mode for each activity, and renewable resources only."""

from mrcpsp_cp.formats.benchmarks.words import Words
from mrcpsp_cp.problem import Activity, Instance, Resource
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit


def parse_patterson(text: str, file: str) -> Instance:
    words = Words(text, file)
    count = words.number("the number of activities", limit=Limit.ACTIVITIES)
    resources = [
        Resource(f"R{k}", words.number(f"the capacity of resource {k}"))
        for k in range(1, words.number("the number of resources", limit=Limit.RESOURCES) + 1)
    ]
    activities = []
    links = []
    for j in range(count):
        owner = f"activity {j + 1}"
        activities.append(Activity(str(j + 1), (words.mode(owner, len(resources)),)))
        links += words.links(j, count)
    words.require_end(f"the last of {count} activities")
    with located(file):
        return Instance(tuple(activities), tuple(resources), tuple(links))
