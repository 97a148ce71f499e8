import gc
import threading
import warnings
import webbrowser
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from mrcpsp_cp.cli import options as o
from mrcpsp_cp.cli.console import show, tell
from mrcpsp_cp.problem import InputError, InputWarning

if TYPE_CHECKING:
    from mrcpsp_cp.editor.workspace import Workspace


@o.reading_a_plan_if_given
def open(
    inputs: o.Inputs,
    port: Annotated[
        int, typer.Option(metavar="N", help="The port to listen on. 0 is any that is free.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the link.")] = False,
    now: Annotated[
        str | None, typer.Option(metavar="DATE", help="The day that a sheet's progress is for.")
    ] = None,
) -> None:
    """Change a plan in your browser, and watch it level.

    Without a file, the page takes one that you drop on it. Your file is never changed.

    \b
    Example:
      mrcpsp-cp open library.xlsx --start-date 2027-03-01
    """
    from mrcpsp_cp.editor.server.app import Server
    from mrcpsp_cp.editor.server.desk import Desk

    warnings.simplefilter("ignore", InputWarning)  # the page shows them
    server = Server(Desk(_workspace(inputs, now)), port)
    show(server.link)
    tell("The editor runs until you press Ctrl-C here. Your edits are saved as you make them.")
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=[server.link], daemon=True).start()
    # Each edit of a large plan makes many objects, and the collector would stall it to scan them.
    gc.freeze()
    gc.set_threshold(2_000_000)
    with suppress(KeyboardInterrupt):
        server.run()


def _workspace(inputs: o.Inputs, now: str | None) -> "Workspace | None":
    from mrcpsp_cp.editor.document.goal import TypedGoal
    from mrcpsp_cp.editor.document.reading import Reading
    from mrcpsp_cp.editor.document.source import Source
    from mrcpsp_cp.editor.workspace import Workspace

    if not inputs.files:
        if now or inputs != o.Inputs(inputs.files):
            raise InputError("the options for reading a plan need its FILE")
        return None
    options = inputs.options()
    if inputs.files[1:]:
        source = Source.of_a_portfolio(inputs.files, replace(options, now=now))
        return Workspace.opened(source, Reading())
    reading = Reading(
        columns=dict(options.columns),
        project=inputs.project,
        hours_per_day=inputs.hours_per_day,
        now=now,
        capacities=dict(options.capacities),
        over_capacity=inputs.over_capacity,
        start_date=options.calendar.start if options.calendar else None,
        workdays=options.workdays or Reading().workdays,
        holidays=options.holidays,
    )
    goal = TypedGoal(
        objective=options.goal.aim or "",
        cost=inputs.cost or "",
        period_cost=inputs.period_cost or "",
        finish_by=inputs.finish_by or "",
        no_resources=inputs.no_resources,
    )
    return Workspace.opened(Source.at(inputs.files[0], inputs.resources), reading, goal)
