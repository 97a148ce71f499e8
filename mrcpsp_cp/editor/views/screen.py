"""All that the editor shows of an open plan, as plain values. `web/types.js` names them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from mrcpsp_cp.editor.document.dates import axis_of, has_moved, on_the_chart
from mrcpsp_cp.editor.document.goal import TypedGoal
from mrcpsp_cp.editor.document.reading import Account
from mrcpsp_cp.editor.edits.draft import chosen_mode
from mrcpsp_cp.editor.edits.resources import fields_of
from mrcpsp_cp.editor.edits.settings import days_off, settings_of
from mrcpsp_cp.editor.solving.conflicts import Trouble
from mrcpsp_cp.editor.solving.outcomes import Outcomes, Solved
from mrcpsp_cp.editor.versions.history import Version
from mrcpsp_cp.editor.views.figures import figures_of
from mrcpsp_cp.editor.wording import in_the_editor
from mrcpsp_cp.editor.workspace import Workspace
from mrcpsp_cp.plans.cells.text import Cells, percent_done, progress_text
from mrcpsp_cp.plans.parts import Dates, PlanLink, Task
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.tree import depths
from mrcpsp_cp.problem.holds import steps_of
from mrcpsp_cp.report.gantt.bars import bars_of
from mrcpsp_cp.report.gantt.loads import Spans, loads_of, overloads_of


def screen_of(workspace: Workspace) -> dict[str, Any]:
    """Everything that the page draws of the open plan.

    In a conflict, the rows are the plan's as it stands, and the bars are the last good ones.
    """
    history = workspace.history
    version = workspace.current
    plan = version.plan
    cells = Cells(plan)
    outcome = workspace.outcome
    solved = outcome if isinstance(outcome, Solved) else None
    if isinstance(outcome, Trouble):
        solved = workspace.outcomes.last_good(version)
    opening = _opening(workspace.outcomes, version.lineage()[-1])
    warnings = solved.result.warnings if solved else ()

    return {
        "revision": workspace.revision,
        "readingNumber": version.account.number,
        "news": workspace.news,
        "alarm": workspace.alarm,
        "isSaved": workspace.journal.folder is not None and not workspace.alarm,
        "file": history.source.name,
        "tool": plan.file and plan.file.tool,
        "isPortfolio": bool(plan.parts),
        "chart": _chart(plan, cells, solved, opening, workspace.before),
        "figures": solved and figures_of(solved),
        "trouble": outcome.to_dict() if isinstance(outcome, Trouble) else None,
        "warnings": [in_the_editor(w, plan.place) for w in warnings if w not in opening.warnings],
        "doubt": opening.doubt,
        "hasGivenWay": bool(solved and solved.has_given_way),
        "undo": version.label if history.done[1:] else None,
        "redo": history.undone[-1].label if history.undone else None,
        "scenarios": list(history.scenarios),
        "settings": settings_of(plan, cells),
        "daysOff": days_off(plan, cells),
        "goal": TypedGoal.of(plan.goal).model_dump(),
        "objectives": _objectives(plan),
        "resources": [
            {"key": r.key, "isBudget": r.is_budget, "fields": fields_of(plan, cells, r)}
            for r in plan.resources
        ],
        "reading": opening.account(version.account),
        "offers": [saved.to_dict(history.source) for saved in workspace.offers],
    }


class _Opening:
    """The dates, overloads and remarks that the plan had when it was read."""

    def __init__(self, version: Version, solved: Solved | None) -> None:
        self.dates: Dates = {}
        self.overloads: dict[str, Spans] = {}
        self.notes = version.account.remarks.notes
        self.warnings = version.account.remarks.warnings
        self.doubt = ""
        self._plan = version.plan
        if solved:
            instance = solved.instance
            baseline = solved.origin.old_spans
            self.dates = solved.origin.old_dates(instance, solved.schedule)
            self.overloads = overloads_of(instance, solved.schedule, baseline, solved.axis)
            if (original := solved.origin.original) and original.differing:
                self.doubt = original.agreement
            self.notes = list(instance.provenance.notes)
            self.warnings = list(instance.provenance.warnings)

    def account(self, account: Account) -> dict[str, Any]:
        messages = {"notes": self.notes, "warnings": self.warnings, "problems": account.problems}
        return account.choices() | {
            kind: [in_the_editor(message, self._plan.place) for message in messages[kind]]
            for kind in messages
        }


@lru_cache(1)
def _opening(outcomes: Outcomes, version: Version) -> _Opening:
    return _Opening(version, outcomes.last_good(version))


def _objectives(plan: Plan) -> list[str]:
    """The names of the objectives that the plan has the data for."""
    is_possible = {
        "makespan": True,
        "cost": any(resource.is_budget for resource in plan.resources),
        "tardiness": any(task.target is not None for task in plan.tasks),
        "total_project_delay": len({task.project for task in plan.tasks}) > 1,
    }
    return [name for name in is_possible if is_possible[name]]


def _chart(
    plan: Plan, cells: Cells, solved: Solved | None, opening: _Opening, before: Dates
) -> dict[str, Any]:
    chart: dict[str, Any] = {
        "axis": (solved.axis if solved else axis_of(plan, None)).to_dict(),
        "rows": list(_with_projects(plan, _rows(plan, cells, solved.dates if solved else {}))),
        "links": [(link.predecessor, link.successor, link.type) for link in plan.links],
        "loads": [],
        "budgets": [],
    }
    if solved is None:
        return chart

    instance = solved.result.instance
    bars = dict(zip(solved.keys, bars_of(instance, solved.schedule, solved.axis), strict=True))
    tasks = {task.key: task for task in plan.work}
    for row in chart["rows"]:
        key = row["key"]
        if key not in bars or key not in tasks:
            continue
        row["bar"] = bars[key]
        if tasks[key].progress and (percent := percent_done(tasks[key])) is not None:
            row["bar"]["done"] = percent / 100
        if has_moved(opening.dates.get(key), solved.dates[key]):
            row["old"] = on_the_chart(plan, opening.dates[key])
        if has_moved(before.get(key), solved.dates[key]):
            row["was"] = on_the_chart(plan, before[key])
    chart |= loads_of(instance, solved.schedule, solved.axis, opening.overloads, solved.keys)
    chart["loads"] += _unlevelled_loads(solved)
    return chart


def _rows(plan: Plan, cells: Cells, dates: Dates) -> Iterator[dict[str, Any]]:
    links_into: dict[int, list[PlanLink]] = defaultdict(list)
    for link in plan.links:
        links_into[link.successor].append(link)
    for task, depth in zip(plan.tasks, depths(plan.tasks), strict=True):
        texts = {"predecessors": ", ".join(cells.link(link, task) for link in links_into[task.key])}
        row = {"key": task.key, "id": task.id, "name": task.name, "depth": depth, "cells": texts}
        if task.is_group:
            row["isGroup"] = True
        else:
            mode = task.modes[chosen_mode(task, dates)]
            texts["duration"] = cells.duration(task, mode)
            texts["needs"] = cells.all_needs(mode)
            texts["progress"] = progress_text(task)
        yield row


def _with_projects(plan: Plan, rows: Iterator[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """The rows, under a heading for each of several projects. Headings have negative keys."""
    projects = list(dict.fromkeys(task.project for task in plan.tasks))
    if len(projects) < 2:
        yield from rows
        return
    above: Task | None = None
    for task, row in zip(plan.tasks, rows, strict=True):
        if above is None or above.project != task.project:
            key = -1 - projects.index(task.project)
            yield {"key": key, "id": "", "name": task.project, "depth": 0, "isGroup": True}
        above = task
        yield row | {"depth": row["depth"] + 1}


def _unlevelled_loads(solved: Solved) -> list[dict[str, Any]]:
    """The load over time of each resource that is not levelled, and so is not in the instance."""
    plan = solved.plan
    levelled = {resource.name for resource in solved.instance.resources}
    others = [r for r in plan.resources if r.renewable and r.name not in levelled]
    changes: dict[int, Counter[Any]] = {resource.key: Counter() for resource in others}
    for task in plan.work if others else ():
        placed = solved.dates[task.key]
        mode = task.modes[placed.mode]
        if any(assignment.resource in changes for assignment in mode.assignments):
            start, finish = on_the_chart(plan, placed)
            for key, units in mode.needs().items():
                changes.get(key, Counter()).update({start: units})
                changes.get(key, Counter()).subtract({finish: units})
    return [
        {
            "name": resource.name,
            "projects": [],
            "load": [(time, float(units)) for time, units in steps_of(changes[resource.key])],
            "capacity": [],
            "off": [],
            "overloads": [],
        }
        for resource in others
    ]
