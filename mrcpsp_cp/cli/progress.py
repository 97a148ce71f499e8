"""A search's progress: a live line on a terminal, and plain lines elsewhere."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mrcpsp_cp.cli.console import tell
from mrcpsp_cp.problem import Result

_SECONDS_BETWEEN_LINES = 0.25


def _state(result: Result) -> str:
    gap = "" if result.gap is None else f"  bound {result.lower_bound}  gap {result.gap:.1%}"
    return f"best {result.value}{gap}"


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
        shown, shown_at = "", -math.inf

        def line(result: Result) -> None:
            nonlocal shown, shown_at
            if _state(result) != shown and result.runtime >= shown_at + _SECONDS_BETWEEN_LINES:
                shown, shown_at = _state(result), result.runtime
                tell(f"{result.runtime:7.2f} s  {shown}")

        yield line
