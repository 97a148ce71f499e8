"""The HTML page: one file, with no outside script, style or font."""

from collections.abc import Sequence
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from mrcpsp_cp.problem import Result
from mrcpsp_cp.report.view import CAPACITY, CRITICAL, ORDINARY, View, ticks


def html_page(result: Result) -> str:
    environment = Environment(
        loader=PackageLoader("mrcpsp_cp.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    view = View.of(result)
    environment.filters["across"] = "calc(({} - var(--from)) * var(--period))".format
    environment.filters["amount"] = "{:,}".format
    return environment.get_template("page.html").render(
        result=result,
        instance=result.instance,
        view=view,
        ends=result.schedule.project_ends(result.instance) if result.schedule else [],
        colours={"ordinary": ORDINARY, "critical": CRITICAL, "capacity": CAPACITY},
        zooms=_zooms(result, view),
        stairs=_stairs,
        progress=_progress(result),
    )


def _zooms(result: Result, view: View) -> dict[int, tuple[int, int, list[tuple[int, str]]]]:
    """For each project of a portfolio, the span that it fills and that span's ticks."""
    spans: dict[int, tuple[int, int]] = {}
    for bar in view.bars if len(result.instance.projects) > 1 else ():
        start, end = spans.get(bar.project, (bar.start, bar.start + 1))
        spans[bar.project] = min(start, bar.start), max(end, bar.finish)
    return {p: (*span, ticks(result.instance, *span)) for p, span in spans.items()}


def _stairs(steps: Sequence[tuple[Any, Any]], end: float, top: Any, bottom: Any = 0) -> str:
    """An SVG path through steps, in a box 1000 wide and 100 high."""
    points = [(1000 * x / end, 96 - 90 * float((y - bottom) / (top - bottom))) for x, y in steps]
    (x, y), *rest = points
    return f"M{x:.1f} {y:.1f}" + "".join(f"H{x:.3f}V{y:.1f}" for x, y in rest) + "H1000"


def _progress(result: Result) -> dict[str, Any] | None:
    values = [(step.time, step.value) for step in result.history if step.value is not None]
    bounds = [
        (step.time, step.lower_bound) for step in result.history if step.lower_bound is not None
    ]
    if not values:
        return None
    levels = [level for _, level in values + bounds]
    top, bottom, end = max(levels), min(levels), max(result.runtime, values[-1][0], 1e-3)
    top += top == bottom
    lines = {
        "best": _stairs(values, end, top, bottom),
        "bound": bounds and _stairs(bounds, end, top, bottom),
    }
    return lines | {"top": top, "bottom": bottom, "seconds": end}
