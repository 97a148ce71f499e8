"""`solve`: builds the parts of a run, starts the method and watches it."""

import logging
import math
import os
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress

from mrcpsp_cp.heuristics.serial import left_justified
from mrcpsp_cp.methods.catalogue import PURE_HEURISTICS, driver
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import InputError, Instance, Result
from mrcpsp_cp.problem.choices import Method, choose
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.stop import Stop
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.incumbent import Incumbent
from mrcpsp_cp.search.start import bound_quickly
from mrcpsp_cp.search.warm_start import WarmStart, resume, starting_point

DEFAULT_TIME_LIMIT = 10.0
_MOST_WORKERS = 1024
_MOST_TO_TIDY_LATE = 2000  # activities; more would overrun the time limit

Callback = Callable[[Result], object]


def solve(
    instance: Instance,
    method: Method | str = Method.HYBRID,
    *,
    time_limit: float | None = None,
    max_schedules: int | None = None,
    workers: int | None = None,
    seed: int = 0,
    backend: str | None = None,
    form: str = "interval",
    solver: str | None = None,
    warm_start: WarmStart | None = None,
    now: int | None = None,
    params: Mapping[str, object] | None = None,
    callback: Callback | None = None,
) -> Result:
    """Search for the best schedule. Whatever is returned has passed the checker.

    The search ends on a proof, at `time_limit` seconds, after `max_schedules`, on Ctrl-C, or
    when `callback` returns True. Without a limit it gets 10 s, except that `exact` runs until
    it has a proof and a pure heuristic with `max_schedules` runs through them.

    `callback` is called in the caller's thread, once there is a schedule: when the schedule
    or the bound improves, and otherwise every second. With `now`, the activities that start
    before that time in `warm_start` stay as they are, and no other starts before it.
    """
    began = time.monotonic()
    method = choose(Method, method, "the method")
    require_limits(time_limit, max_schedules, workers, now)
    if time_limit is None and not (
        method is Method.EXACT or (max_schedules and method in PURE_HEURISTICS)
    ):
        time_limit = DEFAULT_TIME_LIMIT
    stop = Stop(time_limit)
    run, parameters = driver(method, params or {})

    placements, commitments = starting_point(instance, warm_start, now)
    network = Network.of(instance, commitments)
    incumbent = Incumbent(network, stop, method.value, began)
    chosen = Backend.named(backend, form, solver)
    search = Search(network, incumbent, stop, chosen, workers or cores(), seed, max_schedules)

    def task() -> None:
        bound_quickly(search)
        if placements is not None and not incumbent.is_settled:
            resume(search, placements)
        if not incumbent.is_settled:
            run(search, parameters)
        if len(network) <= _MOST_TO_TIDY_LATE or stop.remaining > 0:
            incumbent.tidy(lambda schedule: left_justified(network, schedule))

    return supervise(search, task, callback)


def supervise(search: Search, task: Callable[[], None], callback: Callback | None) -> Result:
    """Run a task in another thread, so that this one can take Ctrl-C and call the callback."""
    incumbent, done = search.incumbent, threading.Event()

    def work() -> None:
        try:
            search.guarded(task)
        finally:
            done.set()
            incumbent.changed.set()

    thread = threading.Thread(target=work, name="mrcpsp-search", daemon=True)
    interrupted = finished = False
    thread.start()
    try:
        while not finished:
            incumbent.changed.wait(1.0)
            incumbent.changed.clear()
            finished = done.is_set()
            if callback and incumbent.schedule and callback(incumbent.result()) is True:
                interrupted = not finished
                break
    except KeyboardInterrupt:
        interrupted = True
    finally:
        search.stop.set()
        while not done.is_set():
            with suppress(KeyboardInterrupt):  # an impatient second Ctrl-C must lose nothing
                done.wait()
        thread.join()
    if search.refusals:
        raise search.refusals[0]
    if incumbent.doubt and not incumbent.is_settled:
        logging.getLogger("mrcpsp_cp").warning(incumbent.doubt)
    return incumbent.result(interrupted=interrupted)


def cores() -> int:
    """How many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def require_limits(
    time_limit: float | None, max_schedules: int | None, workers: int | None, now: int | None = None
) -> None:
    if time_limit is not None and (math.isnan(time_limit) or time_limit < 0):
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit}")
    if max_schedules is not None and max_schedules < 1:
        raise InputError(f"the number of schedules must be at least 1, not {max_schedules}")
    if workers is not None and not 1 <= workers <= _MOST_WORKERS:
        raise InputError(f"the number of workers must be from 1 to {_MOST_WORKERS}, not {workers}")
    if now is not None and not 0 <= now <= Limit.PORTFOLIO_HORIZON.most:
        raise InputError(f"now must be from 0 to {Limit.PORTFOLIO_HORIZON.most:,}, not {now}")
