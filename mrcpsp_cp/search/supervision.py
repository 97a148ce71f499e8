"""Runs a search on another thread, so that the caller's can take Ctrl-C."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

from mrcpsp_cp.results.result import Result
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.stop import Stop

_SECONDS_BETWEEN_LOOKS = 0.1  # not every system lets Ctrl-C end a wait

Answer = TypeVar("Answer")
Callback = Callable[[Result], object]


def supervise(search: Search, task: Callable[[], None], callback: Callback | None) -> Result:
    """Run a task in another thread, so that this one can take Ctrl-C and call the callback."""
    incumbent = search.incumbent
    done = threading.Event()

    def work() -> None:
        try:
            search.threads.guarded(task)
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
    if search.threads.refusals:
        raise search.threads.refusals[0]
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
