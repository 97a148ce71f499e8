"""Runs jobs in processes on this machine. A process that dies costs only the job that it had."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import cast

from mrcpsp_cp.bench.job import Job, execute
from mrcpsp_cp.bench.record import Run


def run_locally(jobs: Iterator[Job], processes: int) -> Generator[Run, None, None]:
    context = multiprocessing.get_context("spawn")
    workers: dict[Connection, BaseProcess] = {}
    busy: dict[Connection, Job] = {}

    def idle_worker() -> Connection:
        for connection in workers.keys() - busy.keys():
            if workers[connection].is_alive():
                return connection
        ours, theirs = context.Pipe()
        workers[ours] = context.Process(target=_serve, args=[theirs], daemon=True)
        workers[ours].start()
        theirs.close()
        return ours

    try:
        while True:
            while len(busy) < processes and (job := next(jobs, None)):
                connection = idle_worker()
                busy[connection] = job
                with suppress(OSError):  # the wait below finds that it has died
                    connection.send(job)
            if not busy:
                return
            for connection in cast(list[Connection], wait(list(busy))):
                job = busy.pop(connection)
                try:
                    yield connection.recv()
                except (EOFError, OSError):
                    process = workers.pop(connection)
                    process.join()
                    yield job.failed(f"its process died with exit code {process.exitcode}")
    finally:
        for process in workers.values():
            process.kill()
            process.join()


def _serve(connection: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the batch decides what Ctrl-C ends
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            connection.send(execute(connection.recv()))


def _end_with_parent() -> None:
    """After a kill of the batch, a run must not go on taking the cores from its resumption."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
