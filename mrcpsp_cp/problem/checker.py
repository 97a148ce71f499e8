"""The one checker. It shares no code with the searches and sees the instance as it was given."""

from itertools import chain

from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.placement import Placements
from mrcpsp_cp.problem.rules.dates import Dates
from mrcpsp_cp.problem.rules.links import Links
from mrcpsp_cp.problem.rules.skills import Skills
from mrcpsp_cp.problem.schedule import GivenSchedule, placements_of

_SUPPORT = Support("the checker", OF_PLANS | {Feature.SKILLS})


def check(instance: Instance, schedule: GivenSchedule) -> list[str]:
    """Every rule that a schedule breaks, in words."""
    placements = placements_of(instance, schedule)
    missing = [j for j in range(len(instance.activities)) if j not in placements]
    return [f"{instance.label(j)} is missing" for j in missing] + check_part(instance, placements)


def check_part(instance: Instance, placements: Placements, *, all_teams: bool = True) -> list[str]:
    """Every violation among the activities that are placed.

    Unless `all_teams` must be there, one may be left open.
    """
    _SUPPORT.require(instance)
    violations: list[str] = []
    for rule in instance.rules:
        objections = {
            j: found
            for j, placement in placements.items()
            if all_teams or placement.team or not isinstance(rule, Skills)
            if (found := list(rule.objections(j, placement)))
        }
        if objections:
            placements = {j: p for j, p in placements.items() if j not in objections}
            violations += chain(*objections.values())
    return violations + [found for rule in instance.rules for found in rule.violations(placements)]


def soft_violations(instance: Instance, placements: Placements) -> list[str]:
    """The soft deadlines that a schedule misses, and the soft links that it breaks."""
    soft = {j: p for j, p in placements.items() if instance.activities[j].is_deadline_soft}
    links = (link for link in instance.links if link.is_soft)
    return [*Dates(instance).violations(soft), *Links(instance).broken(links, placements)]
