"""Work in batches that any number of cores can join and leave."""

import threading
from collections import deque
from collections.abc import Callable

from mrcpsp_cp.proofs.dynamic import Steps
from mrcpsp_cp.stop import POLL_SECONDS, Stop


class BatchQueue:
    """Once `end` is due, tasks may have been cut short, and so the steps never go on."""

    def __init__(self, steps: Steps, end: Stop) -> None:
        self._steps = steps
        self._end = end
        self._tasks: deque[Callable[[], object]] = deque()
        self._running = 0
        self._changed = threading.Condition()
        self.is_done = False

    def work(self, stop: Stop) -> None:
        """Take tasks until the stop is due. Whoever finds a batch finished draws the next."""
        while not (self.is_done or stop.is_due or self._end.is_due):
            with self._changed:
                if self._running and not self._tasks:
                    self._changed.wait(POLL_SECONDS)
                    continue
                task = self._tasks.popleft() if self._tasks else self._draw
                self._running += 1
            try:
                task()
            except BaseException:
                self.is_done = True  # the batch is incomplete
                raise
            finally:
                with self._changed:
                    self._running -= 1
                    self._changed.notify_all()

    def _draw(self) -> None:
        batch = None if self.is_done or self._end.is_due else next(self._steps, None)
        with self._changed:
            self._tasks.extend(batch or ())
            self.is_done = batch is None
