from pathlib import Path
from typing import Annotated

import typer

from mrcpsp_cp.cli import options as o
from mrcpsp_cp.cli.console import Exit, show
from mrcpsp_cp.problem import Schedule
from mrcpsp_cp.problem.checker import soft_violations


@o.reading_a_plan
def check(
    inputs: o.Inputs,
    reference: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="For Ghent's solution files: the bounds file that gives each ID."
        ),
    ] = None,
) -> None:
    """List every rule that a schedule breaks.

    The last FILE is the schedule: a .json, .csv or .xlsx. A saved plan that has dates can be
    checked by itself.

    If a saved result has a certificate of its lower bound, that is verified too. For a file of
    schedules in Ghent's format, the first FILE may be a folder or an archive.

    \b
    Example:
      mrcpsp-cp check library.xlsx plan.json
    """
    from mrcpsp_cp.formats.benchmarks.ghent import is_ghent_solutions
    from mrcpsp_cp.formats.files import read_file
    from mrcpsp_cp.formats.schedules import schedule_in

    schedule = inputs.take_schedule()
    file = read_file(schedule)
    if is_ghent_solutions(file):
        from mrcpsp_cp.bench.verification import verify_solutions

        lines, is_valid = verify_solutions(inputs.files[0], schedule, reference)
        show("\n".join(lines))
        raise typer.Exit(Exit.FINE if is_valid else Exit.VIOLATIONS)

    as_given = inputs.read(file)
    saved = schedule_in(file, as_given)
    instance = saved.problem(as_given)
    if violations := saved.violations(instance):
        show(f"The schedule is not valid. Violations: {len(violations)}")
        show("\n".join(f"  - {violation}" for violation in violations))
        raise typer.Exit(Exit.VIOLATIONS)
    placements = saved.placements(instance)
    valid = Schedule.of(placements)
    show(f"The schedule is valid, with a {instance.objective.words} of {valid.value(instance)}.")
    end = valid.makespan(instance)
    if instance.calendar and instance.calendar.has_date(end):
        show(f"It ends on {instance.calendar.moment(end, finishing=True)}.")
    if missed := soft_violations(as_given, placements):
        show(f"Dates and links that may give way have done so: {len(missed)}")
        show("\n".join(f"  - {violation}" for violation in missed))
    if faults := saved.certificate_faults(instance):
        show(f"The certificate is not valid: {faults[0]}.")
        raise typer.Exit(Exit.VIOLATIONS)
    if proof := saved.claims.get("certificate"):
        show(f"The certificate is valid: no schedule has a makespan under {proof.bound}.")
