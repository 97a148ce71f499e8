"""Runs a search's tasks so that one that fails is reported, and the others carry on."""

import logging
import threading
from collections.abc import Callable, Sequence

from mrcpsp_cp.problem import InputError
from mrcpsp_cp.stop import Stop

_log = logging.getLogger("mrcpsp_cp")


class Threads:
    """An `InputError` in any task ends the whole run, and is kept among the `refusals`."""

    def __init__(self, stop: Stop, warn: Callable[[str], object]) -> None:
        self._stop = stop
        self._warn = warn
        self.refusals: list[InputError] = []

    def guarded(self, task: Callable[[], object]) -> None:
        """Run a task on this thread."""
        try:
            task()
        except InputError as refusal:
            self.refusals.append(refusal)
            self._stop.set()
        except Exception as error:
            message = f"A worker failed: {type(error).__name__}: {error}"
            self._warn(message)
            _log.warning(message)
            _log.debug("The worker's traceback", exc_info=True)

    def side_by_side(self, tasks: Sequence[Callable[[], object]]) -> None:
        """Run each task on a thread of its own, and wait for them all."""
        first, *others = tasks
        threads = [
            threading.Thread(target=self.guarded, args=[task], name="mrcpsp-worker", daemon=True)
            for task in others
        ]
        for thread in threads:
            thread.start()
        self.guarded(first)
        for thread in threads:
            thread.join()
