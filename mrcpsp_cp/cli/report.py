from mrcpsp_cp.cli import options as o
from mrcpsp_cp.cli.console import show
from mrcpsp_cp.cli.outputs import files_to_write_back, write_outputs


@o.reading_a_plan
def report(
    inputs: o.Inputs,
    outputs: o.Outputs = None,
    write_back: o.WriteBack = None,
) -> None:
    """Make charts, pages and tables of a saved schedule.

    The last FILE is the schedule. A saved plan that has dates needs no other.

    A schedule that was saved by us brings its own calendar and goal, here and in every other
    command, unless you give others.

    \b
    Example:
      mrcpsp-cp report library.xlsx plan.json -o plan.html -o plan.pdf
    """
    from mrcpsp_cp.formats.schedules import read_result
    from mrcpsp_cp.report.saving import RESULT_SUFFIXES
    from mrcpsp_cp.report.text import result_text

    schedule = inputs.take_schedule()
    result = read_result(schedule, inputs.read(schedule))
    o.require_outputs(outputs or [], RESULT_SUFFIXES, inputs.paths)
    files = dict.fromkeys(outputs or ()) | files_to_write_back(result.instance, write_back, inputs)
    write_outputs(result, files)
    show(result.summary() if files else result_text(result))
