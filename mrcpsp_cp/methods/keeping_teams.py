"""The last steps of a search with skills. Every team stays as it is."""

from collections.abc import Callable
from dataclasses import replace

from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.problem.variants.named_teams import staffed, with_teams_of
from mrcpsp_cp.search.context import Search


def keeping_teams(
    search: Search, step: Callable[[Search, Schedule], Schedule], schedule: Schedule
) -> Schedule:
    """Apply a step that knows nothing of skills."""
    network = search.network
    if not network.instance.needs_teams:
        return step(search, schedule)
    chosen = schedule.placements(network.instance)
    instance, plain = staffed(network.instance, schedule)
    network = Network.of(
        instance, network.commitments, keep_inefficient=True, horizon=network.horizon
    )
    return with_teams_of(step(replace(search, network=network), plain), chosen)
