from pathlib import Path
from typing import Annotated

import typer

from mrcpsp_cp.choices import Form
from mrcpsp_cp.cli import options as o
from mrcpsp_cp.cli.console import tell
from mrcpsp_cp.problem.errors import located

_MODEL_SUFFIXES = (".pb", ".pbtxt", ".lp", ".mps")


@o.reading_a_plan
def convert(
    inputs: o.Inputs,
    out: Annotated[
        Path,
        typer.Argument(
            metavar="OUT",
            help="A plan as .plan.json, .xlsx, .csv or .tsv, an instance as .json or .mm, or its "
            "model for another solver as .pb, .pbtxt, .lp or .mps.",
        ),
    ],
    form: Annotated[
        Form | None,
        typer.Option(help="A model's form. Default: interval, and time-indexed for LP and MPS."),
    ] = None,
    drop_names: Annotated[
        bool, typer.Option("--drop-names", help="Number the tasks and resources, as .mm requires.")
    ] = False,
) -> None:
    """Write a plan in another format.

    NAME.plan.json holds all of it, and a warning names whatever a workbook lacks. If any other
    format would change the problem, nothing is written, and you are told what it lacks.

    \b
    Example:
      mrcpsp-cp convert small-10.mm small.xlsx
    """
    from mrcpsp_cp.formats.files import write_output
    from mrcpsp_cp.formats.writing import WRITTEN_SUFFIXES, without_names, write

    instance = inputs.read()
    o.require_outputs([out], WRITTEN_SUFFIXES + _MODEL_SUFFIXES, inputs.paths)
    if out.suffix.lower() in _MODEL_SUFFIXES:
        from mrcpsp_cp.analysis.exporting import model_file

        with located(str(out)):
            content = model_file(instance, out.suffix.lower(), form)
        written = [write_output(out, content)]
    else:
        written = write(without_names(instance) if drop_names else instance, out, keep=inputs.paths)
    tell(f"Wrote {' and '.join(map(str, written))}")
