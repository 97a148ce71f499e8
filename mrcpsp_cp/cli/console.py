"""Results go to standard output; messages and progress go to standard error."""

import codecs
import json
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from functools import wraps
from pathlib import Path
from typing import TextIO

import typer

from mrcpsp_cp.problem import InputError, Status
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


_failures: list[OSError] = []  # of standard output


@contextmanager
def _printing(stream: TextIO) -> Iterator[None]:
    """Let a command go on to save its files, though its text can no longer be printed."""
    try:
        yield
        stream.flush()
    except OSError as error:
        # Python would try again at exit with what is left in the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):
            _failures.append(error)


def _require_shown() -> None:
    """Raise `InputError` if results were lost, unless their reader had stopped reading."""
    if _failures:
        raise InputError(f"standard output cannot be written: {_failures.pop().strerror}")


def show(text: object) -> None:
    with _printing(sys.stdout):
        print(_harmless(str(text)))


def show_json(text: str) -> None:
    """In UTF-8. Where the console has another code page, in ASCII, which no pipe can garble."""
    is_utf8 = codecs.lookup(sys.stdout.encoding or "ascii").name == "utf-8"
    unsafe = r"[\x7f-\x9f\ud800-\udfff]" if is_utf8 else r"[^\0-\x7e]"
    escaped = re.sub(unsafe, lambda match: json.dumps(match[0]).strip('"'), text)
    with _printing(sys.stdout):
        sys.stdout.buffer.write(escaped.encode())


def tell(message: object) -> None:
    with _printing(sys.stderr):
        print(_harmless(str(message)), file=sys.stderr)


def write_each(paths: Iterable[Path], save: Callable[[Path], object]) -> None:
    """Write every output that can be written, and then report those that could not."""
    problems: list[str] = []
    for path in paths:
        try:
            tell(f"Wrote {save(path)}")
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)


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
        except typer.Exit:
            _require_shown()
            raise
        _require_shown()

    return run
