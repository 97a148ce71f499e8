"""Results go to standard output; messages and progress go to standard error."""

import codecs
import json
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from functools import wraps

from mrcpsp_cp.problem import Status
from mrcpsp_cp.results.result import Result


class Exit(IntEnum):
    FINE = 0
    VIOLATIONS = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    UNKNOWN = 4

    @classmethod
    def of(cls, result: Result) -> "Exit":
        return {Status.INFEASIBLE: cls.INFEASIBLE, Status.UNKNOWN: cls.UNKNOWN}.get(
            result.status, cls.FINE
        )


def _harmless(text: str) -> str:
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def show(text: object) -> None:
    print(_harmless(str(text)), flush=True)


def show_json(text: str) -> None:
    """In UTF-8. Where the console has another code page, in ASCII, which no pipe can garble."""
    is_utf8 = codecs.lookup(sys.stdout.encoding or "ascii").name == "utf-8"
    unsafe = r"[\x7f-\x9f\ud800-\udfff]" if is_utf8 else r"[^\0-\x7e]"
    escaped = re.sub(unsafe, lambda match: json.dumps(match[0]).strip('"'), text)
    sys.stdout.flush()
    sys.stdout.buffer.write(escaped.encode())
    sys.stdout.buffer.flush()


def tell(message: object) -> None:
    print(_harmless(str(message)), file=sys.stderr, flush=True)


@contextmanager
def undisturbed() -> Iterator[None]:
    """Let a repeated Ctrl-C or SIGTERM pass while results are being saved."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def interruptible(command: Callable[..., None]) -> Callable[..., None]:
    """A search handles Ctrl-C itself. Anywhere else it means that there is nothing to show."""

    @wraps(command)
    def run(*arguments: object, **options: object) -> None:
        try:
            command(*arguments, **options)
        except KeyboardInterrupt:
            tell("Interrupted.")
            sys.exit(Exit.UNKNOWN)

    return run
