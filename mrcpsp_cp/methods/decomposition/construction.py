"""Toffolo and others' first schedule: ModeSel, then one window after another (section 4)."""

import math

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.models.subproblem import LinearObjective, Subproblem
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import Window
from mrcpsp_cp.problem import Placements, Schedule
from mrcpsp_cp.search.context import Search

_PATH_LEVELS = 10


def mode_selection_objective(network: Network) -> LinearObjective:
    """Expression 8: project ends first, then durations by the paths through them, then all."""
    graph = network.graph
    order = network.instance.order
    into = [0.0] * len(network)
    out = [0.0] * len(network)
    # Counts of paths are capped, since they grow exponentially with depth.
    for j in order:
        into[j] = min(1e100, sum(into[i] for i in graph.pred[j]) or 1.0)
    for j in reversed(order):
        out[j] = min(1e100, sum(out[i] for i in graph.succ[j]) or 1.0)
    paths = [before * after for before, after in zip(into, out, strict=True)]
    most = max(paths, default=1.0)
    weights = {
        (j, m): network.duration(j, m) * (1 + 10 * math.ceil(_PATH_LEVELS * paths[j] / most))
        for j, m in network.choices
    }
    return LinearObjective(ends=1000 * _PATH_LEVELS, modes=weights)


def construct(
    search: Search, modes: list[int], size: int, seconds: float, worker: int
) -> Schedule | None:
    """Algorithm 1. None if the search ends first, or if the early windows doom a deadline."""
    network = search.network
    order = serial.urgent_first(network, modes)
    latest = serial.latest_finishes(network, modes)
    stop = search.stop.within(seconds)
    greedy = serial.generate(network, order, modes)
    expected_end = greedy.makespan(network.instance) if greedy else network.horizon
    placed: Placements = {}
    for start in range(0, network.horizon + 1, size):
        waiting = [j for j in order if j not in placed]
        starts = range(start, start + size)
        if not waiting or stop.is_due:
            break
        guess = serial.extend(network, placed, waiting, modes, starts)
        window = _window(network, placed, guess, waiting, modes, starts, latest)
        if window.free:
            share = stop.remaining * size / max(expected_end - start, size)
            placed = (
                search.solver.solve(window, search.solver.one_core(share, worker)).placements
                or guess
            )
    placed = serial.extend(network, placed, [j for j in order if j not in placed], modes)
    return Schedule.of(placed) if len(placed) == len(network) else None


def _window(
    network: Network,
    placed: Placements,
    guess: Placements,
    waiting: list[int],
    modes: list[int],
    starts: range,
    latest: list[int],
) -> Subproblem:
    """Expressions 13 to 20, over the greedy guess and as many of the next jobs again."""
    guessed = [j for j in waiting if j in guess]
    eligible = guessed + [j for j in waiting if j not in guess][: len(guessed)]
    free = {
        j: Window(network.modes[j], starts.start, network.horizon, 0, starts[-1]) for j in eligible
    }
    durations = {j: network.duration(j, modes[j]) for j in eligible}
    # A job that is left out starts after the window, and the rest of its project after it.
    ends = {
        j: min(starts.stop + durations[j] + network.horizon - latest[j], network.horizon)
        for j in eligible
    }
    gains = {
        (j, m): -10 * (starts.stop + durations[j] - network.duration(j, m))
        for j in eligible
        for m in network.modes[j]
    }
    objective = LinearObjective(1000, 1, gains, dict.fromkeys(eligible, 10))
    reserved = {j: modes[j] for j in waiting}
    return Subproblem(network, free, placed, ends, reserved, objective=objective, hint=guess)
