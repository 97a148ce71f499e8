"""Lays a schedule out for the kernel that carries it out, and runs batches of durations."""

import threading
from dataclasses import replace

import numpy as np

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.placing.kernels.running import carry_out
from mrcpsp_cp.placing.layout import Board
from mrcpsp_cp.placing.run_layout import QUEUE, TURN, Batch, Execution
from mrcpsp_cp.placing.tables import Tables
from mrcpsp_cp.problem import Instance, Objective, Schedule
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.problem.variants.named_teams import staffed

SIMULATION = Support("the simulation", OF_PLANS | {Feature.SKILLS})


class Runner:
    """Any threads may call `run`."""

    def __init__(self, instance: Instance, schedule: Schedule, now: int, longest: Array) -> None:
        """`longest` are the most that the activities' durations can be."""
        SIMULATION.require(instance)
        instance, self._schedule = staffed(instance, schedule)
        self._planned = np.array(
            [[m.duration for m in self._schedule.chosen_modes(instance)]], np.int32
        )
        self._instance = _to_be_run(
            instance, self._schedule, now, np.maximum(longest, self._planned[0])
        )
        network = Network.of(self._instance, keep_inefficient=True)
        self._tables = Tables(network.narrowed([(m,) for m in self._schedule.modes]))
        self._local = threading.local()
        self._execution = self._laid_out()
        carry_out(self._board(), self._execution, _batch(self._planned), True)

    @property
    def held(self) -> list[int]:
        """The activities that the schedule has later than they need be."""
        turns = self._execution.turns
        return sorted(turns["activity"][turns["hold"] > 0].tolist())

    def _laid_out(self) -> Execution:
        starts = self._schedule.starts
        order = serial.priority_order(self._tables.network, starts)
        resources = self._instance.resources
        shared = {
            j: [
                k
                for k, amount in mode.peaks.items()
                if amount and mode.duration and resources[k].renewable
            ]
            for j, mode in enumerate(self._schedule.chosen_modes(self._instance))
        }
        users: dict[int, list[int]] = {}
        for j in order:
            for k in shared[j]:
                users.setdefault(k, []).append(j)
        first = dict(zip(users, np.cumsum([0, *map(len, users.values())]).tolist(), strict=False))

        turns = []
        queues: list[tuple[int, int, int]] = []
        served = dict.fromkeys(users, 0)
        for j in order:
            first_queue = len(queues)
            for k in shared[j]:
                # A link with a lead can put an activity after one that the schedule starts later.
                earlier = (users[k][p] for p in reversed(range(served[k])))
                leader = next((i for i in earlier if starts[i] <= starts[j]), -1)
                queues.append((first[k], first[k] + served[k], leader))
                served[k] += 1
            turns.append((j, first_queue, len(queues), starts[j], 0))
        return Execution(
            np.array(turns, TURN),
            np.array(queues, QUEUE),
            np.array([j for each in users.values() for j in each], np.int64),
            np.zeros(len(order), np.uint8),
        )

    def _board(self) -> Board:
        """With modes of its own, into which the kernel writes each run's durations."""
        shared = self._tables.problem
        board = self._tables.board()._replace(problem=shared._replace(modes=shared.modes.copy()))
        self._tables.set_modes_and_teams(board, self._schedule.modes)
        return board

    def run(self, durations: Array) -> Batch:
        """A run that ends at -1 can never finish, as a resource that it needs is gone for good."""
        if not hasattr(self._local, "scratch"):
            execution = Execution(*(array.copy() for array in self._execution))
            self._local.scratch = self._board(), execution
        batch = _batch(durations)
        board, execution = self._local.scratch
        carry_out(board, execution, batch, False)
        return batch


def _batch(durations: Array) -> Batch:
    durations = durations.astype(np.int64)
    runs, activities = durations.shape
    times = np.zeros_like(durations), np.zeros_like(durations)
    return Batch(durations, *times, np.zeros(runs, np.int64), np.zeros(activities, np.int64))


def _to_be_run(instance: Instance, schedule: Schedule, now: int, longest: Array) -> Instance:
    """With only the rules that waiting can always keep, and room for the longest durations."""
    activities = []
    for j, activity in enumerate(instance.activities):
        modes = list(activity.modes)
        m = schedule.modes[j]
        modes[m] = replace(modes[m], duration=int(longest[j]))
        start = schedule.starts[j]
        release = start if start < now else max(instance.first_starts[j], now)
        release = 0 if j in instance.marks.junctions else release
        activities.append(
            replace(activity, modes=tuple(modes), release=release, deadline=None, pin=None)
        )
    links = tuple(replace(link, max_lag=None) for link in instance.links)
    return replace(
        instance, activities=tuple(activities), links=links, objective=Objective.MAKESPAN
    )
