from mrcpsp_cp.cli import options as o
from mrcpsp_cp.cli.console import show
from mrcpsp_cp.cli.solve import write_outputs


def report(
    file: o.File,
    schedule: o.SavedFile,
    outputs: o.Outputs = None,
    resources: o.Resources = None,
    objective: o.ObjectiveName = None,
    start_date: o.StartDate = None,
    workdays: o.Workdays = None,
    holidays: o.Holidays = None,
) -> None:
    """Make charts, pages and tables from a saved or edited schedule."""
    from mrcpsp_cp.formats.schedules import read_result
    from mrcpsp_cp.report.saving import RESULT_SUFFIXES
    from mrcpsp_cp.report.text import result_text

    inputs = o.Inputs(file, resources, objective, start_date, workdays, holidays)
    result = read_result(schedule, inputs.read(schedule))
    o.require_outputs(outputs or [], RESULT_SUFFIXES, inputs.paths)
    write_outputs(result, outputs or [])
    show(result.summary() if outputs else result_text(result))
