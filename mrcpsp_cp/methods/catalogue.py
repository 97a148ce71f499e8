"""Finds a method by name. Its module has a function of that name, `Params` and `SUPPORT`."""

import importlib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from mrcpsp_cp.choices import Method
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.presets import Allowance
from mrcpsp_cp.problem.features import Support
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.parameters import configured
from mrcpsp_cp.search.settings import Start

PROVERS = (Method.EXACT, Method.DP)
PURE_HEURISTICS = (Method.ANNEALING, Method.FOUR_LAYER, Method.VNS, Method.ALNS)
_FOR_A_START = Allowance(0.2, 5.0)


class Driver(NamedTuple):
    """A method's function, its parameters and what it supports."""

    function: Callable[[Search, Any], None]
    params: Any
    support: Support

    def require_suitable(self, network: Network) -> None:
        self.support.require(network, "Use hybrid, exact or annealing")

    def run(self, search: Search) -> None:
        self.function(search, self.params)


def driver(method: Method, settings: Mapping[str, object]) -> Driver:
    name = method.name.lower()
    module = importlib.import_module(f"mrcpsp_cp.methods.{name}")
    if hasattr(module, "__path__"):  # a package
        module = importlib.import_module(f"{module.__name__}.method")
    return Driver(getattr(module, name), configured(module.Params, settings), module.SUPPORT)


def start_with(search: Search, start: Start) -> Search:
    """Give a heuristic a little of the time. Returns the search with its best as the warm start."""
    if start is Start.OWN:
        return search
    heuristic = driver(Method(start), {})
    heuristic.require_suitable(search.network)
    stop = search.stop.within(search.limits.seconds_for(_FOR_A_START))
    heuristic.run(search.with_limits(stop=stop))
    return search.from_incumbent()
