from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from mrcpsp_cp.choices import Distribution
from mrcpsp_cp.cli import options as o
from mrcpsp_cp.cli.console import Exit, show, show_json, undisturbed, write_each
from mrcpsp_cp.cli.progress import runs_display
from mrcpsp_cp.problem.errors import located


@o.reading_a_plan
def risk(
    inputs: o.Inputs,
    runs: Annotated[int, typer.Option(metavar="N", help="How often to play it through.")] = 10_000,
    spread: Annotated[
        str | None,
        typer.Option(
            metavar="RANGE",
            help="How far the duration of a task without three estimates may be off, as "
            "--spread=-10%..+30%. 20% is as much either way.",
        ),
    ] = None,
    distribution: Annotated[
        Distribution, typer.Option(help="How a duration varies within its range.")
    ] = Distribution.PERT,
    now: o.Now = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds for solving first. Default: 10.")
    ] = None,
    workers: o.Workers = None,
    seed: o.Seed = 0,
    as_json: o.AsJson = False,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")] = False,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write .html, .png, .svg, .pdf, .xlsx, .csv, .tsv or .json. May be repeated.",
        ),
    ] = None,
) -> None:
    """Find the date that you can promise.

    It plays the schedule through many times, with durations that vary at random. You get the chance
    of ending by each date, and the tasks that matter most. Ctrl-C gives the runs so far. For one
    schedule, the same seed gives the same answer on any number of cores.

    The last FILE may be a saved schedule of the others. Without one, a saved plan keeps its own
    dates, and any other is solved first.

    \b
    Example:
      mrcpsp-cp risk library.xlsx plan.json --spread=-10%..+30% -o risk.html
    """
    from dataclasses import replace

    from mrcpsp_cp.analysis.risk import simulation
    from mrcpsp_cp.formats.files import format_json, read_file
    from mrcpsp_cp.formats.schedules import is_a_schedule, read_result
    from mrcpsp_cp.report.risk import RISK_SUFFIXES, risk_text, save_risk

    *others, last = inputs.files
    read_others = partial(replace(inputs, files=others).read, last, now)
    has_a_schedule = others and is_a_schedule(read_file(last), read_others)
    schedule = inputs.files.pop() if has_a_schedule else None
    instance = inputs.read(schedule, now)
    o.require_outputs(outputs or [], RISK_SUFFIXES, inputs.paths)
    with located(inputs.file):
        simulation.require_options(instance, runs, spread, workers)
    time_now = o.time_now(now, instance)
    if schedule:
        result = read_result(schedule, instance)
        result = replace(result, now=result.now if time_now is None else time_now)
    else:
        result = simulation.schedule_for(
            instance, seed=seed, workers=workers, time_limit=time_limit, now=time_now
        )
    if result.schedule is None:
        show(result.summary())
        raise typer.Exit(Exit.of(result))

    with runs_display(runs, quiet=quiet) as display:
        outlook = simulation.risk(
            result,
            runs=runs,
            spread=spread,
            distribution=distribution,
            seed=seed,
            workers=workers,
            callback=display,
        )
    with undisturbed():
        if as_json:
            show_json(format_json(outlook.to_dict()))
        else:
            show(risk_text(outlook))
        write_each(outputs or (), partial(save_risk, outlook))
