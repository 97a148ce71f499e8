"""A search's progress: a live line on a terminal, and plain lines elsewhere."""

import itertools
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mrcpsp_cp.cli.console import tell
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.results.summary import value_in_words

_SECONDS_BETWEEN_LINES = 0.25
_SECONDS_BETWEEN_COUNTS = 2.0


def _state(result: Result) -> str:
    state = f"best {value_in_words(result, result.value)}"
    if result.instance.calendar and result.makespan is not None:
        state += f", ending {result.instance.calendar.last_day(result.makespan)}"
    if result.gap is not None:
        state += f"  bound {value_in_words(result, result.lower_bound)}  gap {result.gap:.1%}"
    return state


@contextmanager
def progress_display(*, quiet: bool) -> Iterator[Callable[[Result], None]]:
    if quiet:
        yield lambda result: None
    elif sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress, SpinnerColumn, TextColumn

        columns = SpinnerColumn(), TextColumn("{task.elapsed:.1f} s  {task.description}")
        with Progress(*columns, console=Console(stderr=True), transient=True) as display:
            task = display.add_task("looking for a first schedule")
            yield lambda result: display.update(task, description=_state(result))
    else:
        shown = ""
        shown_at = -math.inf

        def line(result: Result) -> None:
            nonlocal shown, shown_at
            if _state(result) != shown and result.runtime >= shown_at + _SECONDS_BETWEEN_LINES:
                shown = _state(result)
                shown_at = result.runtime
                tell(f"{result.runtime:7.2f} s  {shown}")

        yield line


@contextmanager
def runs_display(total: int, *, quiet: bool) -> Iterator[Callable[[int], None]]:
    """Gives a function to call with the number of runs so far."""
    if quiet:
        yield lambda done: None
    elif sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

        columns = BarColumn(), MofNCompleteColumn(), "runs", TimeRemainingColumn()
        with Progress(*columns, console=Console(stderr=True), transient=True) as display:
            task = display.add_task("", total=total)
            yield lambda done: display.update(task, completed=done)
    else:
        shown_at = time.monotonic()

        def line(done: int) -> None:
            nonlocal shown_at
            if time.monotonic() >= shown_at + _SECONDS_BETWEEN_COUNTS:
                shown_at = time.monotonic()
                tell(f"{done:,} of {total:,} runs")

        yield line


@contextmanager
def batch_display(done: int, total: int) -> Iterator[Callable[[str], None]]:
    """Gives a function to call with a line about each run as it finishes."""
    if done:
        tell(f"Resuming: {done} of {total} runs are in the record.")
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

        columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), "{task.description}"
        with Progress(
            *columns, console=Console(stderr=True), refresh_per_second=2, transient=True
        ) as display:
            task = display.add_task("", total=total, completed=done)
            yield lambda line: display.update(task, advance=1, description=escape(line[:60]))
    else:
        counter = itertools.count(done + 1)
        yield lambda line: tell(f"[{next(counter)}/{total}] {line}")
