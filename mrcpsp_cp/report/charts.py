"""Pictures, as PNG, SVG or PDF: the Gantt chart with resource loads, and line charts."""

import io
import logging
import textwrap
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from mrcpsp_cp.plans.remarks import warn
from mrcpsp_cp.problem import Unit
from mrcpsp_cp.report.text import printable
from mrcpsp_cp.report.usage import Usage
from mrcpsp_cp.report.view import CAPACITY, CRITICAL, OLD, ORDINARY, Bar, View
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.results.risk import ActivityRisk, Risk

_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a name such as $x$ is text
    "text.usetex": False,
    "svg.fonttype": "none",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_ROW_INCHES = 0.19
_LOAD_INCHES = 0.7
_MOST_ROWS = 800
_MOST_LOADS = 24
_MOST_RANKED = 15

_PAUSED = 0.72  # how much a pause fades its bar
Series = tuple[Sequence[float], Sequence[float]]


def _rendered(draw: Callable[[], Figure], suffix: str) -> bytes:
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    content = io.BytesIO()
    with mpl.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        draw().savefig(content, format=suffix.lstrip("."), dpi=110, bbox_inches="tight")
    if suffix != ".svg" and any("Glyph" in str(warning.message) for warning in caught):
        message = "the chart's font lacks some of the names' letters. Write .svg or .html instead"
        warn(message)
    return content.getvalue()


def gantt_chart(result: Result, suffix: str) -> bytes:
    return _rendered(lambda: _gantt_figure(result), suffix)


def _gantt_figure(result: Result) -> Figure:
    view = View.of(result)
    loads = sorted(view.renewables, key=lambda usage: -len(usage.projects))[:_MOST_LOADS]
    heights = [_ROW_INCHES * min(max(len(view.bars), 4), _MOST_ROWS), *[_LOAD_INCHES] * len(loads)]
    figure = Figure(figsize=(10, sum(heights) + 0.2 * len(loads)))
    grid = {"hspace": 0.2 * len(heights) / sum(heights), "top": 1, "bottom": 0}
    axes = figure.subplots(
        len(heights), sharex=True, squeeze=False, height_ratios=heights, gridspec_kw=grid
    )[:, 0]
    _draw_bars(axes[0], view, [project.name for project in result.instance.projects])
    for panel, usage in zip(axes[1:], loads, strict=True):
        _draw_load(panel, usage, view.end)
    axes[0].set_xlim(0, view.end * 1.01)
    axes[0].set_xticks([time for time, _ in view.ticks], [label for _, label in view.ticks])
    if result.instance.unit != Unit():
        axes[-1].set_xlabel(f"Periods of {result.instance.unit}")
    axes[0].tick_params(labeltop=True, top=True)
    title = [printable(result.instance.name), *textwrap.wrap(result.summary(), 125)]
    axes[0].set_title("\n".join(title), loc="left", fontsize=10, pad=24)
    return figure


def _draw_bars(panel: Axes, view: View, projects: list[str]) -> None:
    def box(start: int, finish: int, y: int) -> list[tuple[float, float]]:
        half = 0.12 if view.bars[y].activity is None else 0.35
        return [(start, y - half), (finish, y - half), (finish, y + half), (start, y + half)]

    def under(start: int, finish: int, y: int) -> list[tuple[float, float]]:
        return [(start, y + 0.36), (finish, y + 0.36), (finish, y + 0.52), (start, y + 0.52)]

    boxes = [box(bar.start, bar.finish, y) for y, bar in enumerate(view.bars)]
    pauses = [box(*pause, y) for y, bar in enumerate(view.bars) for pause in bar.pauses]
    colours = [_colour(bar) for bar in view.bars]
    panel.add_collection(PolyCollection(boxes, facecolors=colours, zorder=2))
    panel.add_collection(
        PolyCollection(pauses, facecolors="white", alpha=_PAUSED, gid="pauses", zorder=3)
    )
    old_bars = [under(*bar.old, y) for y, bar in enumerate(view.bars) if bar.old]
    panel.add_collection(PolyCollection(old_bars, color=OLD, linewidth=0.6, gid="old", zorder=1))
    is_labelled = len(view.bars) <= _MOST_ROWS
    for y, bar in enumerate(view.bars if is_labelled else ()):
        label = f"{projects[bar.project]}: {bar.label}" if len(projects) > 1 else bar.label
        label = printable(label if len(label) <= 48 else f"{label[:47]}…")
        panel.text(
            -0.006,
            y,
            label,
            ha="right",
            va="center",
            size=8,
            weight="bold" if bar.activity is None else "normal",
            transform=panel.get_yaxis_transform(),
        )
        if bar.note:
            panel.text(
                bar.finish, y, f" {printable(bar.note)[:30]}", va="center", size=7, color="#555555"
            )
        if bar.start == bar.finish:
            panel.plot(bar.start, y, "D", color=colours[y], markersize=5, clip_on=False)
        if bar.deadline is not None and bar.deadline <= view.end:
            panel.plot(bar.deadline, y, "|", color=CAPACITY, markersize=10)
        if bar.target is not None and bar.target <= view.end:
            panel.plot(bar.target, y, "o", color=CAPACITY, mfc="white", markersize=5, clip_on=False)
    panel.set_ylim(max(len(view.bars), 1) - 0.3, -0.7)
    panel.set_yticks([])
    panel.grid(axis="x", color="#e4e4e4")
    keys: list[Artist] = [Patch(color=CRITICAL, label="critical chain")]
    if any(bar.target is not None for bar in view.bars):
        keys.append(Line2D([], [], ls="", marker="o", color=CAPACITY, mfc="white", label="target"))
    if old_bars:
        keys.append(Patch(color=OLD, label="before"))
    if pauses:
        keys.append(Patch(color=ORDINARY, alpha=1 - _PAUSED, linewidth=0, label="paused"))
    panel.legend(handles=keys, loc="upper right", frameon=False)


def _draw_load(panel: Axes, usage: Usage, end: int) -> None:
    def stairs(steps: Sequence[tuple[int, Any]]) -> tuple[list[float], list[int]]:
        return [float(amount) for _, amount in steps], [*(time for time, _ in steps), end]

    panel.stairs(*stairs(usage.load), fill=True, color=ORDINARY, alpha=0.55)
    panel.stairs(*stairs(usage.capacity), baseline=None, color=CAPACITY, linestyle="--")
    top = float(usage.top) * 1.15
    off = [(start, last - start) for start, last in usage.off]
    panel.broken_barh(off, (0, top), color=OLD, alpha=0.3, linewidth=0)
    panel.set_ylim(0, top)
    panel.yaxis.set_major_locator(MaxNLocator(3, integer=usage.top >= 1))
    panel.set_ylabel(printable(usage.name)[:40], rotation=0, ha="right", va="center")


def line_charts(
    panels: Mapping[str, Mapping[str, Series]], x_label: str, suffix: str, *, marked: bool = False
) -> bytes:
    """Step lines by name, in a panel for each y label. `marked` shows each point."""

    def draw() -> Figure:
        figure = Figure(figsize=(2 + 4.5 * len(panels), 3.6))
        axes = figure.subplots(1, len(panels), squeeze=False)[0]
        for panel, (y_label, series) in zip(axes, panels.items(), strict=True):
            for name, (xs, ys) in series.items():
                panel.step(xs, ys, "o-" if marked else "-", where="post", label=printable(name))
            panel.set(xlabel=printable(x_label), ylabel=printable(y_label))
            if all(float(y).is_integer() for _, ys in series.values() for y in ys):
                panel.yaxis.set_major_locator(MaxNLocator(integer=True))
            panel.grid(color="#e4e4e4")
            if series and not marked:
                panel.legend(frameon=False)
        return figure

    return _rendered(draw, suffix)


def risk_chart(risk: Risk, ranking: Sequence[ActivityRisk], suffix: str) -> bytes:
    """The curve of finishes, beside the tasks that matter most."""

    def draw() -> Figure:
        figure = Figure(figsize=(12, 4.4), layout="constrained")
        curve, tasks = figure.subplots(1, 2)
        _draw_curve(curve, risk)
        _draw_ranking(tasks, risk, ranking[:_MOST_RANKED])
        return figure

    return _rendered(draw, suffix)


def _draw_curve(panel: Axes, risk: Risk) -> None:
    first = min([risk.planned, *risk.finishes]) - 1
    last = max([risk.planned, *risk.finishes]) + 1
    points = [(max(first, 0), 0.0), *risk.curve, (last, risk.probability(last))]
    panel.step([t for t, _ in points], [share for _, share in points], where="post", color=ORDINARY)
    marks = [("planned", risk.planned, CRITICAL)]
    marks += [
        (f"{p}%", time, CAPACITY) for p in (50, 80, 90) if (time := risk.percentile(p)) is not None
    ]
    for name, time, colour in marks:
        panel.plot(
            time, risk.probability(time), "o", color=colour, label=f"{name}: {risk.when(time)}"
        )
    panel.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    panel.xaxis.set_major_formatter(lambda time, _: risk.when(max(0, int(time))).split()[0])
    panel.yaxis.set_major_formatter(PercentFormatter(1))
    panel.set(xlabel="finish", ylabel="chance of ending by then")
    panel.grid(color="#e4e4e4")
    panel.legend(frameon=False, loc="lower right")


def _draw_ranking(panel: Axes, risk: Risk, ranking: Sequence[ActivityRisk]) -> None:
    rows = range(len(ranking))
    influences = [task.influence for task in ranking]
    panel.barh(
        [r - 0.2 for r in rows], influences, 0.4, color=ORDINARY, label="influence on the end"
    )
    shares = [task.criticality for task in ranking]
    panel.barh(
        [r + 0.2 for r in rows],
        shares,
        0.4,
        color=CRITICAL,
        label="share of runs on the critical chain",
    )
    panel.set_yticks(rows, [printable(risk.instance.label(task.activity))[:40] for task in ranking])
    panel.set_xlim(0, 1)
    panel.invert_yaxis()
    panel.legend(frameon=False, ncols=2, loc="lower center", bbox_to_anchor=(0.5, 1))


def _colour(bar: Bar) -> str:
    if bar.activity is None:
        return CAPACITY  # a group
    return CRITICAL if bar.is_critical else ORDINARY
