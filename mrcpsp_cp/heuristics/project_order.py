"""Searches over the order in which a portfolio's projects are served, which matters most there."""

import math
import random
from collections.abc import Callable

import numpy as np

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.annealer import Annealer
from mrcpsp_cp.heuristics.layout import LATE, Solution
from mrcpsp_cp.heuristics.sgs_arrays import clone
from mrcpsp_cp.presets import PROJECT_ORDER


def reorder_projects(
    annealer: Annealer, solution: Solution, progress: Callable[[], float]
) -> Solution:
    """Anneal the order of whole projects, each in its present modes and its own order of work."""
    worker = annealer.worker
    arrays = annealer.worker.arrays
    parts = worker.network.objective.parts
    group_of = arrays.group_of
    if len(parts) < 2 or solution.score[0] >= LATE:
        return solution
    members = [solution.order[group_of[solution.order] == g] for g in range(len(parts))]
    others = [j for j in worker.arrays.activity_list(solution) if group_of[j] == len(parts)]
    is_interlinked = others or any(group_of[i] != group_of[j] for i, j in worker.network.arcs())
    trial = clone(solution)
    best = None

    def score(sequence: list[int]) -> float:
        nonlocal best
        trial.order[1:-1] = np.concatenate([*(members[g] for g in sequence), others])
        trial.order[0] = arrays.source
        trial.order[-1] = arrays.size - 1
        if is_interlinked:
            activities = serial.priority_order(worker.network, np.argsort(trial.order).tolist())
            trial.order[1:] = [*activities, *range(arrays.source + 1, arrays.size)]
        annealer.decoded(trial, justified=True)
        if best is None or trial.score[0] < best.score[0]:
            best = clone(trial)
        return trial.score[0]

    sequence = np.argsort(solution.slots["finish"][arrays.source + 1 : -1], kind="stable").tolist()
    current = math.inf
    due = arrays.score_when_due
    while (done := progress()) < 1 and worker.may_go_on():
        candidate = sequence if best is None else _neighbour(sequence, worker.rng)
        temperature = (
            PROJECT_ORDER.temperature * (1 - done) * (min(current, solution.score[0]) - due)
        )
        if (found := score(candidate)) < current + temperature * worker.rng.expovariate(1):
            sequence = candidate
            current = found
    return best if best and best.score[0] < LATE else solution


def _neighbour(sequence: list[int], rng: random.Random) -> list[int]:
    """Swap two projects, or shift one, usually over a short distance."""
    distance = min(1 + int(rng.expovariate(0.5)), len(sequence) - 1)
    first = rng.randrange(len(sequence) - distance)
    a, b = rng.sample([first, first + distance], 2)
    changed = sequence.copy()
    if rng.random() < 0.5:
        changed[a], changed[b] = changed[b], changed[a]
    else:
        changed.insert(b, changed.pop(a))
    return changed
