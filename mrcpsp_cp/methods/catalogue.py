"""Finds a method by name. Each has a module with a function of its name and a class `Params`."""

import importlib
from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import Any

from mrcpsp_cp.choices import Method
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.presets import Allowance
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.parameters import configured

PROVERS = (Method.EXACT, Method.DP)
PURE_HEURISTICS = (Method.ANNEALING, Method.FOUR_LAYER, Method.VNS, Method.ALNS)
CHOOSING_TEAMS = (Method.HYBRID, Method.EXACT, Method.ANNEALING)
_FOR_A_START = Allowance(0.2, 5.0)


class Start(StrEnum):
    """The heuristic that supplies another method's warm start."""

    OWN = "own"
    ANNEALING = Method.ANNEALING
    DECOMPOSITION = Method.DECOMPOSITION
    FOUR_LAYER = Method.FOUR_LAYER
    VNS = Method.VNS
    ALNS = Method.ALNS


def driver(method: Method, settings: Mapping[str, object]) -> tuple[Callable[..., None], Any]:
    """A method's function, and its parameters with these settings."""
    name = method.name.lower()
    module = importlib.import_module(f"mrcpsp_cp.methods.{name}")
    if hasattr(module, "__path__"):  # a package
        module = importlib.import_module(f"{module.__name__}.method")
    return getattr(module, name), configured(module.Params, settings)


def require_suitable(method: Method, network: Network) -> None:
    if network.back_links and method not in (Method.HYBRID, Method.ANNEALING, *PROVERS):
        raise InputError(f"{method} cannot take maximal lags. Use hybrid, exact or annealing")


def start_with(search: Search, start: Start) -> Search:
    """Give a heuristic a little of the time. Returns the search with its best as the warm start."""
    if start is Start.OWN:
        return search
    require_suitable(Method(start), search.network)
    stop = search.stop.within(search.limits.seconds_for(_FOR_A_START))
    run, parameters = driver(Method(start), {})
    run(search.with_limits(stop=stop), parameters)
    return search.from_incumbent()
