"""What annealing charges for a change of mode: the price of its work, and fines that adapt."""

import math

from mrcpsp_cp.heuristics.arrays import AnnealingState, SerialSGS, Solution, SweepSettings
from mrcpsp_cp.heuristics.kernels import generation as gen
from mrcpsp_cp.native.decorators import at, inlined


@inlined
def _fines_on(
    sgs: SerialSGS, annealing: AnnealingState, refund: float, old: int, new: int
) -> float:
    """The trial's fines, less refunds, on the budgets that either of two modes draws on."""
    total = 0.0
    for budget in range(
        min(sgs.modes[old].first_budget, sgs.modes[new].first_budget),
        max(sgs.modes[old].end_budget, sgs.modes[new].end_budget),
    ):
        spare = annealing.trial.spare[budget]
        total -= annealing.fines[budget].rate * min(spare, refund * spare)
    return total


@inlined
def change_mode(
    sgs: SerialSGS, annealing: AnnealingState, settings: SweepSettings, p: int
) -> float:
    """Give the node at p another mode. Returns its toll: the price of its work, and the fines."""
    trial = annealing.trial
    j = trial.order[at(p)]
    old, new = trial.slots[j].mode, gen.other_mode(sgs, trial, j)
    fines = _fines_on(sgs, annealing, settings.refund, old, new)
    gen.set_mode(sgs, trial, j, new)
    price = settings.work_price + settings.work_price_rise * p / len(trial.order)
    return (
        price * (annealing.work[new] - annealing.work[old])
        + _fines_on(sgs, annealing, settings.refund, old, new)
        - fines
    )


@inlined
def adapt_fines(solution: Solution, annealing: AnnealingState, settings: SweepSettings) -> None:
    for budget in range(len(solution.spare)):
        fine, is_overspent = annealing.fines[budget], solution.spare[budget] < 0
        fine.rate *= math.exp(settings.fine_step * (is_overspent - settings.overspent_share))
        fine.rate = min(max(fine.rate, fine.usual / 100), fine.usual * 1e4)
