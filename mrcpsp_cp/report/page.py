"""The HTML page: one file, with no outside script, style or font."""

from collections.abc import Sequence
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from mrcpsp_cp.problem import Link
from mrcpsp_cp.report.chain import Waits
from mrcpsp_cp.report.slack import slacks
from mrcpsp_cp.report.view import CAPACITY, CRITICAL, OLD, ORDINARY, View, ticks
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.results.risk import ActivityRisk, Chance, Risk, in_percent

_COLOURS = {"ordinary": ORDINARY, "critical": CRITICAL, "capacity": CAPACITY, "old": OLD}
_MOST_RANKED = 50


def _template(name: str) -> Template:
    environment = Environment(
        loader=PackageLoader("mrcpsp_cp.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["across"] = "calc(({} - var(--from)) * var(--period))".format
    environment.filters["amount"] = "{:,}".format
    environment.filters["percent"] = in_percent
    return environment.get_template(name, globals={"colours": _COLOURS})


def risk_page(
    risk: Risk, ranking: Sequence[ActivityRisk], chances: Sequence[tuple[Chance, str]]
) -> str:
    """Each of the `chances` comes with its rule in words."""
    first = max(0, min([risk.planned, *risk.finishes]) - 1)
    span = max([risk.planned, *risk.finishes]) + 1 - first
    steps = [(0, 0.0), *((time - first, share) for time, share in risk.curve)]
    return _template("risk.html").render(
        risk=risk,
        instance=risk.instance,
        first=first,
        span=span,
        ticks=sorted({first + span * part // 5 for part in range(6)}),
        curve=_stairs(steps, span, 1),
        ranking=ranking[:_MOST_RANKED],
        chances=chances,
    )


def html_page(result: Result) -> str:
    view = View.of(result)
    return _template("page.html").render(
        result=result,
        instance=result.instance,
        view=view,
        ends=result.schedule.project_ends(result.instance) if result.schedule else [],
        zooms=_zooms(result, view),
        facts=_facts(result),
        stairs=_stairs,
        progress=_progress(result),
    )


def _facts(result: Result) -> list[dict[str, Any]]:
    """By activity: its links, its slack and what it waits for. Each names an activity by index."""
    instance = result.instance
    schedule = result.schedule
    if schedule is None:
        return []
    waits = Waits(instance, schedule)
    length = instance.time_unit.length

    def terms(link: Link) -> str:
        text = str(link.type)
        in_words = instance.unit_of(link.calendar).length
        if link.lag:
            sign = "+" if link.lag > 0 else "-"
            text += f" {sign} {in_words(abs(link.lag))}"
        if link.max_lag is not None:
            text += f", at most {in_words(link.max_lag)}"
        if link.calendar:
            text += f' of "{link.calendar.name}"'
        return text

    def wait(j: int) -> tuple[int | None, str]:
        if found := waits.of(j):
            name = "" if found.resource is None else instance.resources[found.resource].name
            held = (
                f"{name}, which is taken by" if found.activity is not None else f"enough of {name}"
            )
            return found.activity, held if name else "its link with"
        if j in instance.pins:
            return None, "nothing; it is pinned"
        if instance.activities[j].as_late_as_possible:
            return None, "nothing; it is as late as possible"
        if schedule.starts[j] <= max(instance.releases[j], result.now):
            return None, "its own earliest date" if schedule.starts[
                j
            ] else "nothing; it starts with the plan"
        return None, "a working day" if j in instance.pausing else "nothing; it could start sooner"

    facts: list[dict[str, Any]] = [
        {"slack": length(slack), "wait": wait(j), "after": [], "before": []}
        for j, slack in enumerate(slacks(instance, schedule, result.now))
    ]
    for link in instance.links:
        facts[link.successor]["after"].append((link.predecessor, terms(link)))
        facts[link.predecessor]["before"].append((link.successor, terms(link)))
    return facts


def _zooms(result: Result, view: View) -> dict[int, tuple[int, int, list[tuple[int, str]]]]:
    """For each project of a portfolio, the span that it fills and that span's ticks."""
    spans: dict[int, tuple[int, int]] = {}
    if len(result.instance.projects) == 1:
        return {}
    for bar in view.bars:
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
    top = max(levels)
    bottom = min(levels)
    end = max(result.runtime, values[-1][0], 1e-3)
    top += top == bottom
    lines = {
        "best": _stairs(values, end, top, bottom),
        "bound": bounds and _stairs(bounds, end, top, bottom),
    }
    return lines | {"top": top, "bottom": bottom, "seconds": end}
