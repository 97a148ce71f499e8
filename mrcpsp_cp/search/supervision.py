"""The limits of a run, and the thread that watches it."""

import logging
import math
import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.stop import Stop

_MOST_WORKERS = 1024
_SECONDS_BETWEEN_LOOKS = 0.1  # not every system lets Ctrl-C end a wait

Answer = TypeVar("Answer")
Callback = Callable[[Result], object]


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


def interruptibly(task: Callable[[Stop], Answer], seconds: float | None) -> Answer:
    """Run a task under a time limit. Ctrl-C ends it at once, even while a solver is running."""
    stop = Stop(seconds)
    with ThreadPoolExecutor(1, "mrcpsp-question") as thread:
        try:
            answer = thread.submit(task, stop)
            while not answer.done():
                wait([answer], _SECONDS_BETWEEN_LOOKS)
            return answer.result()
        finally:
            stop.set()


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
