"""Writes the result document. `formats.json.results` reads it."""

from dataclasses import asdict
from typing import Any

from mrcpsp_cp.plans.origin import origin_of
from mrcpsp_cp.problem import Unit
from mrcpsp_cp.problem.variants.junctions import of_tasks
from mrcpsp_cp.results.data import ResultData
from mrcpsp_cp.results.rows import placement_rows, schedule_rows

RESULT_FORMAT_VERSION = 4


def document(result: ResultData) -> dict[str, Any]:
    instance = result.instance
    content = {
        "format_version": RESULT_FORMAT_VERSION,
        "instance": instance.name,
        "fingerprint": "" if result.has_own_constraints else instance.fingerprint,
        "method": result.method,
        "status": result.status.value,
        "objective": result.objective.value,
        "value": result.value,
        "lower_bound": result.lower_bound,
        "makespan": result.makespan,
        "runtime": round(result.runtime, 3),
        "now": result.now,
        "interrupted": result.interrupted,
        "warnings": list(result.warnings),
        "statistics": dict(result.statistics),
        "history": [step._replace(time=round(step.time, 3))._asdict() for step in result.history],
        "activities": _activities(result),
        **instance.objective_function.settings(),
    }
    if instance.time_unit.parts > 1 or instance.unit != Unit():
        content["unit"] = asdict(instance.time_unit)
    if result.has_own_constraints:
        content |= {"has_own_constraints": True, "finding": result.finding}
    if instance.provenance.notes:
        content["reading"] = list(instance.provenance.notes)
    if certificate := result.certificate:
        content["certificate"] = asdict(certificate) | {"modes": [*map(list, certificate.modes)]}
    if result.started is not None:
        keys = "project", "id", "mode", "start"
        rows = placement_rows(instance, result.started)
        content["started"] = [
            {key: row[key] for key in (*keys, "team") if key in row} for row in rows
        ]
    if instance.calendar:
        content["calendar"] = instance.calendar.to_dict()
    if origin := origin_of(instance):
        if origin.plan.status_as_given is not None:
            content["status_date"] = origin.plan.status_as_given
        if origin.given_calendar:
            content["given_calendar"] = origin.given_calendar.to_dict()
    return content


def _activities(result: ResultData) -> list[dict[str, Any]]:
    rows = [_with_dates_as_text(row) for row in schedule_rows(result)]
    for j, (start, finish) in of_tasks(result.instance, result.baseline).items() if rows else ():
        rows[j] |= {"old_start": start, "old_finish": finish}
    return rows


def _with_dates_as_text(row: dict[str, Any]) -> dict[str, Any]:
    return row | {key: str(row[key]) for key in ("start_date", "finish_date") if key in row}
