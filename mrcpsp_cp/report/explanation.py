"""What `explain` shows of a feasible plan: savings by resource, and a trade-off curve."""

import textwrap
from pathlib import Path

from mrcpsp_cp.formats.files import write_output
from mrcpsp_cp.formats.tables.sheets import format_delimited
from mrcpsp_cp.network.measures import is_dummy
from mrcpsp_cp.problem import Instance
from mrcpsp_cp.problem.findings import Point, Saving
from mrcpsp_cp.report.chain import critical_chain
from mrcpsp_cp.report.saving import PICTURE_SUFFIXES
from mrcpsp_cp.report.text import text_table
from mrcpsp_cp.results.result import Result

CURVE_SUFFIXES = (*PICTURE_SUFFIXES, ".csv")
_BAR_WIDTH = 40


def _certainty(is_proved: bool) -> str:
    return "proved" if is_proved else "best found"


def savings_text(savings: list[Saving], result: Result) -> str:
    instance = result.instance
    schedule = result.schedule
    assert schedule is not None
    chain = sorted(critical_chain(instance, schedule), key=schedule.starts.__getitem__)
    names = [instance.label(j) for j in chain if not is_dummy(instance.activities[j])]
    rows = [
        [s.resource, s.capacity, s.capacity + s.extra, s.saved, _certainty(s.is_proved)]
        for s in sorted(savings, key=lambda saving: -saving.saved)
    ]
    header = ["resource", "capacity", "raised to", f"{instance.objective.words} saved", ""]
    table = text_table([header, *rows]) if rows else "No resource holds the end date."
    return f"{textwrap.fill('Critical chain: ' + ', '.join(names), 100)}\n\n{table}"


def _curve_rows(points: list[Point], resource: str, instance: Instance) -> list[list[object]]:
    rows: list[list[object]] = [[resource, instance.objective.words, "certainty"]]
    for point in points:
        without = "infeasible, proved" if point.is_proved else "no schedule found"
        rows.append(
            [
                point.capacity,
                point.value,
                without if point.value is None else _certainty(point.is_proved),
            ]
        )
    return rows


def curve_text(points: list[Point], resource: str, instance: Instance) -> str:
    """The table, with a bar for each value."""
    longest = max([1, *(point.value or 0 for point in points)])
    bars = ["", *("#" * int(_BAR_WIDTH * (point.value or 0) / longest) for point in points)]
    rows = _curve_rows(points, resource, instance)
    return text_table([[*row, bar] for row, bar in zip(rows, bars, strict=True)])


def save_curve(points: list[Point], resource: str, instance: Instance, path: Path) -> Path:
    if path.suffix.lower() == ".csv":
        return write_output(path, format_delimited(_curve_rows(points, resource, instance)))
    from mrcpsp_cp.report.charts import line_charts

    found = [(float(point.capacity), point.value) for point in points if point.value is not None]
    series = {resource: ([x for x, _ in found], [y for _, y in found])}
    y_label = f"{instance.objective.words} ({_certainty(all(point.is_proved for point in points))})"
    return write_output(
        path, line_charts({y_label: series}, resource, path.suffix.lower(), marked=True)
    )
