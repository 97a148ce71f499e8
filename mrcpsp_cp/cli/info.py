from typing import Annotated

import typer

from mrcpsp_cp.cli import options as o
from mrcpsp_cp.cli.console import Exit, show, show_json


@o.reading_a_plan
def info(
    inputs: o.Inputs,
    time_limit: Annotated[
        float, typer.Option(metavar="S", min=0, help="Seconds for each costly bound.")
    ] = 2.0,
    times: Annotated[
        bool, typer.Option("--times", help="List earliest and latest times, and slack.")
    ] = False,
    as_json: o.AsJson = False,
) -> None:
    """Show an instance's size, measures, critical path, preprocessing and lower bounds."""
    instance = inputs.read()

    from mrcpsp_cp.analysis.description import analyse
    from mrcpsp_cp.formats.files import format_json
    from mrcpsp_cp.report.text import analysis_text

    analysis = analyse(instance, time_limit).to_dict()
    if as_json:
        show_json(format_json(analysis))
    else:
        show(analysis_text(analysis, with_times=times))
    raise typer.Exit(Exit.INFEASIBLE if analysis["infeasible"] else Exit.FINE)
