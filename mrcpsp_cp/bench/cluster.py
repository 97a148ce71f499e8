"""Runs jobs on a Dask cluster. The scheduler moves a lost worker's job to another."""

from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import Any

from mrcpsp_cp.bench.job import Job, execute
from mrcpsp_cp.bench.record import Run
from mrcpsp_cp.problem import InputError

_CONNECT_SECONDS = 10


@contextmanager
def connected(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Run: pip install "dask[distributed]"') from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"{address}: no Dask scheduler answers there ({error})") from None
    with client:
        yield client


def run_on_cluster(jobs: Iterator[Job], client: Any) -> Generator[Run, None, None]:
    from distributed import as_completed

    running: dict[Any, Job] = {}
    finished = as_completed(loop=client.loop)
    while True:
        if client.status != "running":
            raise InputError("the connection to the scheduler was lost. Run again to resume")
        # A short queue keeps few instances in memory, and follows a cluster that grows.
        slots = 2 * sum(client.nthreads().values()) + 2
        while len(running) < slots and (job := next(jobs, None)):
            future = client.submit(execute, job, pure=False)
            running[future] = job
            finished.add(future)
        if not running:
            return
        future = next(finished)
        job = running.pop(future)
        try:
            yield future.result()
        except Exception as error:
            yield job.failed(f"the cluster lost it: {type(error).__name__}: {error}")
