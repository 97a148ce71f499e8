"""The `mrcpsp-cp` command. Each command imports what it needs only when it runs."""

import atexit
import gc
import logging
import os
import signal
import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

from mrcpsp_cp._version import __version__
from mrcpsp_cp.cli import (
    bench,
    check,
    convert,
    example,
    explain,
    generate,
    info,
    open,
    report,
    risk,
    solve,
)
from mrcpsp_cp.cli.console import Exit, interruptible, tell
from mrcpsp_cp.cli.warning_lines import WarningLines
from mrcpsp_cp.cli.wording import in_the_terminal
from mrcpsp_cp.problem import InputError, InputWarning

_MOST_PROBLEMS = 200

_EPILOG = """Results go to standard output. Progress, warnings and errors go to standard error.

\b
The exit code is:
  0 if a schedule was found, or the one that was checked is valid
  1 if a schedule breaks a rule, or a benchmark contradicts its reference
  2 if a file or an option could not be used
  3 if it is proved that no schedule exists
  4 if the search stopped with no schedule and no proof
"""

app = typer.Typer(
    no_args_is_help=True, epilog=_EPILOG, pretty_exceptions_enable=False, rich_markup_mode=None
)
for command in (
    open.open,
    solve.solve,
    check.check,
    report.report,
    explain.explain,
    risk.risk,
    info.info,
    convert.convert,
    generate.generate,
    example.example,
    bench.bench,
):
    app.command()(interruptible(command))


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from mrcpsp_cp.native import library

        print(f"mrcpsp-cp {__version__}, with kernels for {library.loaded().level}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Schedule a project so that it ends soonest, and no resource is overloaded.

    To begin, run "mrcpsp-cp open". For help on a command, run "mrcpsp-cp solve --help".
    """


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage())


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy starts sooner, and we need no more
    # Imports make many lasting objects, which the collector would scan again and again,
    # and once more at exit.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    sys.stdout = sys.stdout or Path(os.devnull).open("w")  # noqa: SIM115 (it was closed)
    sys.stderr = sys.stderr or Path(os.devnull).open("w")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    logging.getLogger("mrcpsp_cp").addHandler(_Messages(logging.WARNING))
    warnings.simplefilter("ignore")
    warnings.simplefilter("default", InputWarning)
    lines = WarningLines()
    warnings.showwarning = lambda warning, *_, **__: lines.show(in_the_terminal(warning.args[0]))
    try:
        app(prog_name="mrcpsp-cp")
    except InputError as error:
        problems = error.in_brief
        for problem in problems[:_MOST_PROBLEMS]:
            tell(f"error: {in_the_terminal(problem)}")
        if len(problems) > _MOST_PROBLEMS:
            tell(f"and {len(problems) - _MOST_PROBLEMS:,} more errors")
        sys.exit(Exit.BAD_INPUT)
    except OSError as error:  # such as a full disk, where a library keeps its scratch files
        tell(f"error: {error}")
        sys.exit(Exit.BAD_INPUT)
    finally:
        lines.finish()
