"""Describes an instance: its measures, what preprocessing removes, and every lower bound."""

import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any

from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.network import measures
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.mode_grid import FAR, is_tabular
from mrcpsp_cp.network.staff_relaxation import relaxed_for_bounds
from mrcpsp_cp.network.windows import Windows, critical_path_windows, least_score, time_windows
from mrcpsp_cp.plans.plan import Plan, instance_of
from mrcpsp_cp.problem import Instance, ResourceKind, Status
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.variants.junctions import of_tasks
from mrcpsp_cp.proofs.backlog import has_backlog_bound
from mrcpsp_cp.proofs.classical import CLASSICAL_BOUNDS, Bounds, destructive_bound
from mrcpsp_cp.proofs.compatible import has_compatible_bound
from mrcpsp_cp.proofs.overload import OVERLOAD_BOUND
from mrcpsp_cp.proofs.portfolio import has_portfolio_bound
from mrcpsp_cp.proofs.relaxation import LINEAR_BOUND
from mrcpsp_cp.proofs.work import quick_bound
from mrcpsp_cp.search import bounding
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.limits import Limits
from mrcpsp_cp.search.start import bound_quickly
from mrcpsp_cp.search.supervision import interruptibly
from mrcpsp_cp.stop import Stop


@dataclass
class Analysis:
    """Bounds are in the objective's units. `times` holds each activity's CPM times and slack."""

    name: str
    objective: str
    size: dict[str, int]
    measures: dict[str, float | None]
    removed: dict[str, int]
    infeasible: bool = False
    critical_path: int | None = None
    critical_activities: list[str] = field(default_factory=list)
    lower_bounds: dict[str, float] = field(default_factory=dict)
    bound_seconds: dict[str, float] = field(default_factory=dict)
    times: list[dict[str, Any]] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def analyse(instance: Plan | Instance, time_limit: float = 2.0) -> Analysis:
    """Describe an instance without solving it.

    Args:
        instance: The plan or the instance to describe.
        time_limit: The most seconds for each costly bound.

    Returns:
        Its measures, what preprocessing removes, and every lower bound.
    """
    instance = instance_of(instance)
    network = Network.of(instance)
    analysis = _described(network)
    if instance.needs_teams:
        analysis.size |= {
            "people": sum(instance.people.heads.values()),
            "skills": len(instance.people.holders),
        }
        network = Network.of(relaxed_for_bounds(instance))
    windows = time_windows(network)
    if windows is None:
        analysis.infeasible = True
        return analysis
    _add_times(analysis, network)
    found: list[int] = []
    for name, compute in _bounds(network, windows, found):
        began = time.perf_counter()
        bound = interruptibly(compute, time_limit)
        if bound is not None and bound >= _beyond_all(network):
            analysis.infeasible = True
        elif bound is not None:
            found.append(bound)
            analysis.lower_bounds[name] = network.objective.shown(bound)
            analysis.bound_seconds[name] = round(time.perf_counter() - began, 4)
    return analysis


def _beyond_all(network: Network) -> int:
    """A bound that says that there is no schedule."""
    return FAR if network.objective.budget is None else 2 * Limit.COST.most


def _described(network: Network) -> Analysis:
    instance = network.instance
    kinds = [resource.kind for resource in instance.resources]
    size = {
        "projects": len(instance.projects),
        "activities": len(network),
        "modes": sum(len(activity.modes) for activity in instance.activities),
        "links": len(instance.links),
        **{f"{kind}_resources": kinds.count(kind) for kind in ResourceKind},
    }
    measured = {"order_strength": measures.order_strength(network)}
    for kind in ResourceKind:
        for measure in (measures.resource_factor, measures.resource_strength):
            measured[f"{kind}_{measure.__name__}"] = measure(instance, kind)
    removed = {
        "non_executable_modes": network.reduction.non_executable,
        "inefficient_modes": network.reduction.inefficient,
        "redundant_resources": len(instance.resources) - len(network.reduction.resources),
        "redundant_links": len(instance.links) - sum(map(len, network.links_into)),
    }
    notes = list(instance.provenance.notes)
    warnings = list(instance.provenance.warnings)
    return Analysis(
        instance.name,
        instance.objective.value,
        size,
        measured,
        removed,
        reading=notes,
        warnings=warnings,
    )


def _add_times(analysis: Analysis, network: Network) -> None:
    """CPM as the literature has it: over all modes, whether the resources allow them or not."""
    instance = network.instance
    every_mode = [tuple(range(len(activity.modes))) for activity in instance.activities]
    unreduced = replace(network, reduction=network.reduction._replace(modes=every_mode))
    windows = critical_path_windows(unreduced) or {}
    analysis.critical_path = max((w.earliest_finish for w in windows.values()), default=0)
    windows = of_tasks(instance, windows)
    for j in sorted(windows, key=lambda j: windows[j].earliest_start):
        if not windows[j].slack and not measures.is_dummy(instance.activities[j]):
            analysis.critical_activities.append(instance.label(j).removeprefix("activity "))
    for j, window in windows.items():
        activity = instance.activities[j]
        row = {"project": instance.projects[activity.project].name, "id": activity.id}
        names = "earliest_start", "earliest_finish", "latest_start", "latest_finish", "slack"
        analysis.times.append(row | {name: getattr(window, name) for name in names})


def _bounds(
    network: Network, windows: Windows, found: list[int]
) -> Iterator[tuple[str, Callable[[Stop], int | None]]]:
    value = network.objective.value_of
    yield "LB1", lambda stop: value(least_score(network, windows))
    if not CLASSICAL_BOUNDS.covers(network) or not is_tabular(network):
        yield "LB2", lambda stop: value(quick_bound(network, windows))
    else:
        bounds = Bounds(network, windows)
        yield "LB2", lambda stop: bounds.lb2()
        yield "LB2X'", lambda stop: bounds.lb2x_prime()
        yield "LB2X", lambda stop: bounds.lb2x()
        yield "LB6", bounds.lb6
        yield "LB8", bounds.lb8
        yield "LB10", lambda stop: bounds.lb10()
        yield "LB11", bounds.lb11
        yield "LBX1", lambda stop: bounds.lbx1()
        yield "LBX2", bounds.lbx2
    known = max(found) * network.objective.unit
    yield "destructive", lambda stop: value(destructive_bound(network, known, stop))
    if OVERLOAD_BOUND.covers(network):
        yield "overloads", partial(_by_search, network, _bound_by_overloads)
    if has_backlog_bound(network):
        yield "backlogs", partial(_by_search, network, bounding.bound_by_backlogs)
    Backend().load()
    if has_portfolio_bound(network):
        yield "portfolio", partial(_by_search, network, bounding.bound_parts)
    if LINEAR_BOUND.covers(network):
        yield "relaxation LP", partial(_by_search, network, bounding.bound_linearly)
    yield "relaxation", partial(_by_search, network, _relax)
    if has_compatible_bound(network):
        yield "compatible sets", partial(_by_search, network, bounding.bound_by_sets)


def _by_search(network: Network, bound: Callable[[Search, Stop], object], stop: Stop) -> int | None:
    """What a step of the searches proves on its own."""
    search = Search.of(network, Limits(stop), Backend(), "info")
    bound(search, stop)
    incumbent = search.incumbent
    if incumbent.result().status is Status.INFEASIBLE:
        return _beyond_all(network)
    return None if incumbent.bound is None else network.objective.value_of(incumbent.bound)


def _bound_by_overloads(search: Search, stop: Stop) -> None:
    bound_quickly(search)
    bounding.bound_by_overloads(search, stop)


def _relax(search: Search, stop: Stop) -> None:
    if LINEAR_BOUND.covers(search.network):
        bounding.bound_linearly(search, stop)
    bounding.relax(search, stop)
