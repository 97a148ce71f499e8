"""Lays a schedule out for the kernel that carries it out, and runs batches of durations."""

import threading
from dataclasses import replace

import numpy as np

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.heuristics.kernels.running import carry_out
from mrcpsp_cp.heuristics.layout import SerialSGS
from mrcpsp_cp.heuristics.run_layout import QUEUE, TURN, Batch, Execution
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays
from mrcpsp_cp.native.records import Array
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import InputError, Instance, Objective, Schedule
from mrcpsp_cp.problem.features import FOR_ANY_GOAL, Feature, Support
from mrcpsp_cp.problem.variants.named_teams import staffed

SIMULATION = Support("the simulation", FOR_ANY_GOAL | {Feature.SKILLS})

_MOST_WORDS = 100_000_000  # for the resources' profiles and the calendars of one thread


class Runner:
    """Any threads may call `run`. Its tables reach only as far as the runs have needed."""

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
        self._lock = threading.Lock()
        self._local = threading.local()

        end = self._schedule.makespan(instance)
        self._last_horizon = self._instance.horizon + end
        links = self._instance.timed_links
        longest_step = max(self._instance.longest) + max([0, *(k.longest_lag() for k in links)])
        self._arrays = self._arrays_up_to(max(2 * end, longest_step, 1))
        self._execution = self._laid_out(self._arrays)
        carry_out(self._scratch(self._arrays)[0], self._execution, _batch(self._planned), True)
        self._local.arrays = None

    @property
    def held(self) -> list[int]:
        """The activities that the schedule has later than they need be."""
        turns = self._execution.turns
        return sorted(turns["node"][turns["hold"] > 0].tolist())

    def _arrays_up_to(self, horizon: int) -> SGSArrays:
        network = Network.of(self._instance, keep_inefficient=True, horizon=horizon)
        rows = 2 + len(network.renewables) // 2 + len(self._instance.working_times)
        if horizon * rows > _MOST_WORDS:
            raise InputError(
                f"{horizon:,} periods are too many to simulate. Use a longer unit of time"
            )
        return SGSArrays(network.narrowed([(m,) for m in self._schedule.modes]), in_periods=True)

    def _laid_out(self, arrays: SGSArrays) -> Execution:
        starts = self._schedule.starts
        order = serial.priority_order(arrays.network, starts)
        resources = self._instance.resources
        shared = {
            j: [
                k
                for k, amount in mode.demands.items()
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
            turns.append((j, first_queue, len(queues), arrays.modes["end_load"][j], starts[j], 0))
        return Execution(
            np.array(turns, TURN),
            np.array(queues, QUEUE),
            np.array([j for each in users.values() for j in each], np.int64),
            arrays.solution(order, self._schedule.modes).slots,
            np.zeros(len(order), np.uint8),
        )

    def _scratch(self, arrays: SGSArrays) -> tuple[SerialSGS, Execution]:
        """This thread's. The kernel writes each run's durations into its modes."""
        if getattr(self._local, "arrays", None) is not arrays:
            sgs = SerialSGS(**arrays.sgs(0)._asdict() | {"modes": arrays.modes.copy()})
            self._local.scratch = sgs, Execution(*(array.copy() for array in self._execution))
            self._local.arrays = arrays
        return self._local.scratch

    def run(self, durations: Array) -> Batch:
        """A run that ends at -1 can never finish, as a resource that it needs is gone for good."""
        while True:
            arrays = self._arrays
            batch = _batch(durations)
            carry_out(*self._scratch(arrays), batch, False)
            if batch.ends.min() >= 0 or arrays.horizon >= self._last_horizon:
                return batch
            with self._lock:
                if self._arrays is arrays:
                    self._arrays = self._arrays_up_to(min(2 * arrays.horizon, self._last_horizon))


def _batch(durations: Array) -> Batch:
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
        activities.append(
            replace(activity, modes=tuple(modes), release=release, deadline=None, pin=None)
        )
    links = tuple(replace(link, max_lag=None) for link in instance.links)
    return replace(
        instance, activities=tuple(activities), links=links, objective=Objective.MAKESPAN
    )
