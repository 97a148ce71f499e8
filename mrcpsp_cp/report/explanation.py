"""What `explain` shows of a feasible plan: savings by resource, and a trade-off curve."""

import textwrap
from decimal import Decimal
from pathlib import Path

from mrcpsp_cp.formats.files import write_output
from mrcpsp_cp.formats.tables.sheets import format_delimited
from mrcpsp_cp.network.measures import is_dummy
from mrcpsp_cp.problem import Instance, Unit
from mrcpsp_cp.report.chain import critical_chain
from mrcpsp_cp.report.saving import PICTURE_SUFFIXES
from mrcpsp_cp.report.text import text_table
from mrcpsp_cp.results.findings import Point, Saving
from mrcpsp_cp.results.result import Result

CURVE_SUFFIXES = (*PICTURE_SUFFIXES, ".csv")
_BAR_WIDTH = 40


def _certainty(is_proved: bool) -> str:
    return "proved" if is_proved else "best found"


def _counts_time(instance: Instance) -> bool:
    """Whether the value is a length of time that has a unit, such as working days."""
    return instance.objective_function.is_time and instance.time_unit != Unit()


def _title(instance: Instance) -> str:
    if not _counts_time(instance):
        return instance.objective.words
    units = f"{instance.time_unit.name}s"
    if instance.objective_function.is_makespan:
        return units
    return f"{units} of {instance.objective.words}"


def _shown(value: float | None, instance: Instance) -> object:
    if value is None or not _counts_time(instance):
        return value
    return Decimal(instance.time_unit.count(value))


def savings_text(savings: list[Saving], result: Result) -> str:
    instance = result.instance
    schedule = result.schedule
    assert schedule is not None
    chain = sorted(critical_chain(instance, schedule), key=schedule.starts.__getitem__)
    work = [j for j in chain if not is_dummy(instance.activities[j])]
    names = [instance.label(j) for j in work or chain]
    rows = [
        [
            saving.resource,
            saving.capacity,
            saving.capacity + saving.extra,
            _shown(saving.saved, instance),
            _certainty(saving.is_proved),
        ]
        for saving in sorted(savings, key=lambda saving: -saving.saved)
    ]
    header = ["resource", "capacity", "raised to", f"{_title(instance)} saved", ""]
    table = text_table([header, *rows]) if rows else "No resource holds the end date."
    listed = ", ".join(names) or "none, since every task ends before its target"
    return f"{textwrap.fill(f'Critical chain: {listed}', 100)}\n\n{table}"


def _verdict(point: Point, impossible: str) -> str:
    if point.value is not None:
        return _certainty(point.is_proved)
    return f"{impossible}, proved" if point.is_proved else "no schedule found"


def curve_text(points: list[Point], resource: str, instance: Instance) -> str:
    """The table, with a bar for each value."""
    longest = max([1, *(point.value or 0 for point in points)])
    rows: list[list[object]] = [[resource, _title(instance), "certainty", ""]]
    for point in points:
        bar = "#" * int(_BAR_WIDTH * (point.value or 0) / longest)
        rows.append(
            [point.capacity, _shown(point.value, instance), _verdict(point, "impossible"), bar]
        )
    return text_table(rows)


def save_curve(points: list[Point], resource: str, instance: Instance, path: Path) -> Path:
    """A picture is in the plan's own unit. A table is for programs, and counts periods."""
    if path.suffix.lower() == ".csv":
        rows: list[list[object]] = [[resource, instance.objective.words, "certainty"]]
        rows += [[point.capacity, point.value, _verdict(point, "infeasible")] for point in points]
        return write_output(path, format_delimited(rows))
    from mrcpsp_cp.report.charts import line_charts

    parts = instance.time_unit.parts if _counts_time(instance) else 1
    found = [(float(p.capacity), p.value / parts) for p in points if p.value is not None]
    series = {resource: ([x for x, _ in found], [y for _, y in found])}
    y_label = f"{_title(instance)} ({_certainty(all(point.is_proved for point in points))})"
    return write_output(
        path, line_charts({y_label: series}, resource, path.suffix.lower(), marked=True)
    )
