from contextlib import suppress
from dataclasses import replace
from typing import Annotated

import typer

from mrcpsp_cp.choices import Form, Method
from mrcpsp_cp.cli import options as o
from mrcpsp_cp.cli.console import Exit, show, show_json, tell, undisturbed
from mrcpsp_cp.cli.outputs import files_to_write_back, write_outputs
from mrcpsp_cp.cli.progress import progress_display
from mrcpsp_cp.cli.wording import IN_THE_TERMINAL
from mrcpsp_cp.problem import InputError, Status
from mrcpsp_cp.results.result import Result

_SECONDS_FOR_A_CONFLICT = 3.0
_TIME_LIMIT = (
    "Stop after so many seconds. Default: 10. There is none for exact and dp, "
    "or for a heuristic with --max-schedules."
)


@o.reading_a_plan
def solve(
    inputs: o.Inputs,
    exact: Annotated[
        bool, typer.Option("--exact", help="Go on until the schedule is proved best.")
    ] = False,
    method: Annotated[Method | None, typer.Option(help="How to search. Default: hybrid.")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="S", help=_TIME_LIMIT)] = None,
    max_schedules: o.MaxSchedules = None,
    workers: o.Workers = None,
    seed: o.Seed = 0,
    backend: o.BackendName = None,
    form: o.FormName = Form.INTERVAL,
    solver: o.Solver = None,
    settings: o.Settings = None,
    warm_start: o.WarmStartFile = None,
    now: o.Now = None,
    least_change: Annotated[
        bool,
        typer.Option(
            "--least-change",
            help="Move tasks as little as possible from the dates of --warm-start, or else of "
            "FILE. None starts sooner.",
        ),
    ] = False,
    polish: Annotated[
        bool | None,
        typer.Option(
            help="Of equally good schedules, choose one that spends less and starts sooner. "
            "Default: yes, except for benchmark files."
        ),
    ] = None,
    as_json: o.AsJson = False,
    quiet: Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress.")] = False,
    outputs: o.Outputs = None,
    write_back: o.WriteBack = None,
) -> None:
    """Find the best schedule, and prove it if time allows.

    Ctrl-C ends the search, and keeps the best schedule so far. A .json output is saved again at
    each improvement, so it even survives a crash. No file that is read is ever overwritten.

    \b
    Examples:
      mrcpsp-cp solve library.xlsx --start-date 2027-03-01 -o plan.json
      mrcpsp-cp solve medium-30.mm --exact
    """
    from mrcpsp_cp.formats.files import format_json, suffix_of
    from mrcpsp_cp.report.saving import RESULT_SUFFIXES, Checkpoint
    from mrcpsp_cp.report.text import result_text

    if exact and method not in (None, Method.EXACT):
        raise InputError(f"--exact and --method {method} ask for different methods")
    instance = inputs.read(warm_start, now or "")
    instance = instance if polish is None else replace(instance, polish=polish)
    o.require_outputs(outputs or [], RESULT_SUFFIXES, inputs.paths)
    own_files = files_to_write_back(instance, write_back, inputs)
    time_now = o.time_now(now, instance)
    checkpoint = Checkpoint([path for path in outputs or () if suffix_of(path) == ".json"])

    from mrcpsp_cp.methods import solving

    with progress_display(quiet=quiet) as display:

        def watch(result: Result) -> None:
            checkpoint(result)
            display(result)

        result = solving.solve(
            instance,
            Method.EXACT if exact else method or Method.HYBRID,
            time_limit=time_limit,
            max_schedules=max_schedules,
            workers=workers,
            seed=seed,
            backend=backend,
            form=form,
            solver=solver,
            warm_start=warm_start,
            now=time_now,
            least_change=least_change,
            params=o.settings(settings),
            callback=watch,
        )
    with undisturbed():
        try:
            write_outputs(result, dict.fromkeys(outputs or ()) | own_files)
        finally:
            if as_json:
                show_json(format_json(result.to_dict()))
            else:
                show(result_text(result))
    if result.status is Status.INFEASIBLE and not result.interrupted:
        from mrcpsp_cp.analysis.conflict import find_conflict

        seconds = min(_SECONDS_FOR_A_CONFLICT, (time_limit or 10) - result.runtime)
        with suppress(KeyboardInterrupt):
            conflict = find_conflict(result.instance, seconds, warm_start=warm_start, now=time_now)
            (tell if as_json else show)(
                conflict.text(IN_THE_TERMINAL)
                if conflict
                else f"To see which, run: mrcpsp-cp explain {inputs.file}"
            )
    raise typer.Exit(Exit.of(result))
