"""The signal that ends a search."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

POLL_SECONDS = 0.005


class Stop:
    """Is due once it is set, once its time is up, or once its parent is due."""

    def __init__(
        self,
        seconds: float | None = None,
        parent: "Stop | None" = None,
        when: Callable[[], bool] | None = None,
    ) -> None:
        deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._deadline: float = min(deadline, parent._deadline) if parent else deadline
        self._parent = parent
        self._when = when
        self._is_set = False

    def within(self, seconds: float | None, when: Callable[[], bool] | None = None) -> "Stop":
        """A stop for one step of the search, which is also due `when` that holds."""
        return Stop(seconds, self, when)

    def set(self) -> None:
        self._is_set = True

    @property
    def remaining(self) -> float:
        """The seconds left, which are infinite without a time limit."""
        return max(0.0, self._deadline - time.monotonic())

    @property
    def is_due(self) -> bool:
        return (
            self._is_set
            or time.monotonic() >= self._deadline
            or (self._when is not None and self._when())
            or (self._parent is not None and self._parent.is_due)
        )

    @contextmanager
    def interrupting(self, interrupt: Callable[[], object]) -> Iterator[None]:
        """Call `interrupt` once due, to end native code that runs inside the block.

        The call is repeated, since a solver that has not quite started would miss it.
        """
        done = threading.Event()

        def watch() -> None:
            while not done.wait(POLL_SECONDS):
                if self.is_due:
                    interrupt()

        watcher = threading.Thread(target=watch, name="mrcpsp-watcher", daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()
