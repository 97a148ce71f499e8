"""Finds a method by name. Each has a module with a function of its name and a class `Params`."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import replace
from enum import StrEnum
from typing import Any

from mrcpsp_cp.problem.choices import Method
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.parameters import configured

PURE_HEURISTICS = (Method.ANNEALING, Method.FOUR_LAYER, Method.VNS, Method.ALNS)
KERNELS = {method: method.value.replace("-", "_") for method in Method} | dict.fromkeys(
    (Method.HYBRID, Method.EXACT), "annealing"
)
"""The module of kernels that each method needs."""
_START_SHARE, _START_SECONDS = 0.2, 5.0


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
    name = method.value.replace("-", "_")
    module = importlib.import_module(f"mrcpsp_cp.methods.{name}")
    return getattr(module, name), configured(module.Params, settings)


def start_with(search: Search, start: Start) -> None:
    """Give a heuristic a fifth of the time, up to 5 s, and take its best as the warm start."""
    if start is not Start.OWN:
        stop = search.stop.within(search.share_of_time(_START_SHARE, _START_SECONDS))
        run, parameters = driver(Method(start), {})
        run(replace(search, stop=stop), parameters)
        search.warm_start = search.incumbent.schedule
