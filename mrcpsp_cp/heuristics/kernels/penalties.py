"""What annealing charges for a change of mode: the price of its work, and penalties that adapt."""

import math

from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.heuristics.layout import AnnealingState, SerialSGS, Solution, SweepSettings
from mrcpsp_cp.native.decorators import at, inlined


@inlined
def _penalties_on(
    sgs: SerialSGS, annealing: AnnealingState, refund: float, old: int, new: int
) -> float:
    """The trial's penalties, less refunds, on the budgets that either of two modes draws on."""
    total = 0.0
    for budget in range(
        min(sgs.modes[old].first_budget, sgs.modes[new].first_budget),
        max(sgs.modes[old].end_budget, sgs.modes[new].end_budget),
    ):
        spare = annealing.trial.spare[budget]
        total -= annealing.penalties[budget].rate * min(spare, refund * spare)
    return total


@inlined
def change_mode(
    sgs: SerialSGS, annealing: AnnealingState, settings: SweepSettings, p: int
) -> float:
    """Give the node at p another mode. Returns the price of its work, and the penalties."""
    trial = annealing.trial
    j = trial.order[at(p)]
    old = trial.slots[j].mode
    new = gen.other_mode(sgs, trial, j)
    penalties = _penalties_on(sgs, annealing, settings.refund, old, new)
    gen.set_mode(sgs, trial, j, new)
    price = settings.work_price + settings.work_price_rise * p / len(trial.order)
    return (
        price * (annealing.work[new] - annealing.work[old])
        + _penalties_on(sgs, annealing, settings.refund, old, new)
        - penalties
    )


@inlined
def adapt_penalties(solution: Solution, annealing: AnnealingState, settings: SweepSettings) -> None:
    for budget in range(len(solution.spare)):
        penalty = annealing.penalties[budget]
        is_overspent = solution.spare[budget] < 0
        penalty.rate *= math.exp(settings.penalty_step * (is_overspent - settings.overspent_share))
        penalty.rate = min(max(penalty.rate, penalty.usual / 100), penalty.usual * 1e4)
