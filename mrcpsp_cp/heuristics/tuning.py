"""Says when annealing runs in the packed kernel, and chooses and varies its presets there."""

import math
from dataclasses import asdict, replace
from typing import Any

from mrcpsp_cp.heuristics.sgs_arrays import KERNELS, exact_grid
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.presets import (
    ANNEALING,
    BRIEF,
    BRIEF_ANNEALING,
    FEW,
    LARGE,
    LONG,
    VARIATIONS,
    AnnealingPreset,
)


def suits_packed_kernel(network: Network) -> bool:
    """Whether annealing does better there than in the general kernel, as it does on benchmarks.

    It cannot turn round where links overlap, and it is poor at meeting targets.
    """
    can_turn = network.is_sequential or bool(network.back_links)
    is_faster = can_turn and not network.objective.targets
    return is_faster and KERNELS.covers(network) and exact_grid(network) is not None


def preset_for(network: Network, budget: int | None = None) -> AnnealingPreset:
    """`budget` is the number of schedules, if that is limited."""
    name = network.objective.preset
    if network.back_links:
        name = "maximal lags"
    elif name == "makespan" and len(network) > LARGE:
        name = "large makespan"
    elif name == "makespan" and network.is_single_mode and not budget:
        name = "small single mode" if len(network) <= FEW else "single mode"
    elif name == "makespan" and budget:
        return _for_budget(ANNEALING[name], budget / max(len(network), 1))
    return ANNEALING[name]


def _for_budget(preset: AnnealingPreset, schedules_each: float) -> AnnealingPreset:
    """A geometric mean of the preset and the brief one."""
    brevity = min(max(math.log(LONG / schedules_each) / math.log(LONG / BRIEF), 0), 1)
    blend = {}
    for name, brief in asdict(BRIEF_ANNEALING).items():
        usual = getattr(preset, name)
        if brief != usual and not isinstance(brief, str):
            mean = float(usual) ** (1 - brevity) * brief**brevity
            blend[name] = round(mean) if isinstance(brief, int) else mean
    return replace(preset, **blend)


def varied(preset: AnnealingPreset, number: int) -> AnnealingPreset:
    """One of several variations, of which 0 is the preset itself."""
    factors = VARIATIONS[number % len(VARIATIONS)]
    changes: dict[str, Any] = {name: getattr(preset, name) * factors[name] for name in factors}
    return replace(preset, **changes)


def without_urgency(preset: AnnealingPreset) -> AnnealingPreset:
    """With no heed of the longest path after an activity."""
    return replace(preset, urgency=0.0, optimism=0.0, path_price=0.0)
