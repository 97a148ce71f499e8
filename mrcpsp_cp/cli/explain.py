from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from mrcpsp_cp.cli import options as o
from mrcpsp_cp.cli.console import Exit, show, tell, write_each
from mrcpsp_cp.cli.wording import IN_THE_TERMINAL
from mrcpsp_cp.problem import InputError, Status


@o.reading_a_plan
def explain(
    inputs: o.Inputs,
    trade_off: Annotated[
        str | None,
        typer.Option(
            metavar="RESOURCE", help="Show what each amount of this resource would achieve."
        ),
    ] = None,
    time_limit: Annotated[
        float,
        typer.Option(metavar="S", help="Seconds for each search. A conflict gets ten times that."),
    ] = 5.0,
    workers: o.Workers = None,
    seed: o.Seed = 0,
    warm_start: o.WarmStartFile = None,
    now: o.Now = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Draw the trade-off as .png, .svg or .pdf, or write it in periods as .csv. "
            "May be repeated.",
        ),
    ] = None,
) -> None:
    """Say what holds up the end, or why no schedule exists.

    It solves the plan again with one more of each resource, or 10% more of each budget, and shows
    what that saves. If there is no schedule, it names rules that conflict, each of which is needed
    for the conflict.

    For a budget, --trade-off gives the least amount for each length of plan. Where a point is not
    proved, the next is at least a 24th of the range away. For a crew or a machine, it tries about
    a dozen capacities.

    \b
    Example:
      mrcpsp-cp explain library.xlsx --time-limit 1
    """
    from mrcpsp_cp.report import explanation

    if outputs and not trade_off:
        raise InputError("--output writes a trade-off. Name its resource with --trade-off")
    instance = inputs.read(warm_start, now or "")
    o.require_outputs(outputs or [], explanation.CURVE_SUFFIXES, inputs.paths)
    time_now = o.time_now(now, instance)

    from mrcpsp_cp.analysis import curves, sensitivity
    from mrcpsp_cp.methods.solving import solve

    k = curves.resource_index(instance, trade_off) if trade_off else None
    result = solve(
        instance,
        time_limit=time_limit,
        workers=workers,
        seed=seed,
        warm_start=warm_start,
        now=time_now,
    )
    limits = {"time_limit": time_limit, "workers": workers, "seed": seed}
    show(result.summary())
    if result.interrupted:
        raise typer.Exit(Exit.of(result))
    if result.status is Status.INFEASIBLE:
        from mrcpsp_cp.analysis.conflict import find_conflict

        conflict = find_conflict(
            result.instance, 10 * time_limit, warm_start=warm_start, now=time_now
        )
        show(
            conflict.text(IN_THE_TERMINAL)
            if conflict
            else "The conflict was not isolated in the time given. Raise --time-limit."
        )
    if k is not None:
        name = instance.resources[k].name
        instance = curves.charted(instance, k)
        points = curves.trade_off(result, name, **limits)
        show("\n" + explanation.curve_text(points, name, instance))
        write_each(outputs or (), partial(explanation.save_curve, points, name, instance))
    elif result.schedule:
        tell(f"Solving again for each resource, for up to {time_limit:g} s each")
        savings = sensitivity.bottlenecks(result, **limits)
        show("\n" + explanation.savings_text(savings, result))
    raise typer.Exit(Exit.of(result))
