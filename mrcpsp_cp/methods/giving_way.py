"""Soft deadlines and links are met if all can be. Otherwise a plan is late, and not infeasible."""

import logging
from collections.abc import Callable
from dataclasses import replace

from mrcpsp_cp.problem import Instance, Status
from mrcpsp_cp.problem.checker import check_part, soft_violations
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.search.warm_start import WarmStart, starting_point

_PATIENCE = 0.4  # the share of the time limit for finding a schedule that meets them all

Attempt = Callable[[Instance, float | None], Result]
"""Solves an instance, and gives up if it has no schedule after so many seconds."""


def giving_way(
    instance: Instance,
    attempt: Attempt,
    time_limit: float | None,
    warm_start: WarmStart | None,
    now: int | None,
) -> Result:
    if not instance.has_soft_rules:
        return attempt(instance, None)
    relaxed = instance.relaxed
    _, commitments = starting_point(relaxed, warm_start, now)
    is_impossible = bool(check_part(instance, commitments.started, all_teams=False))
    if not is_impossible:
        result = attempt(instance, time_limit and _PATIENCE * time_limit)
        if result.schedule or result.interrupted:
            return result
        is_impossible = result.status is Status.INFEASIBLE

    result = attempt(relaxed, None)
    if result.schedule is None:
        return result
    missed = soft_violations(instance, result.schedule.placements(instance))
    if not missed:
        return result
    cause = "No schedule meets" if is_impossible else "No schedule was found in time that meets"
    verdict = f"{cause} all the latest and fixed dates, so they have given way"
    logging.getLogger("mrcpsp_cp").warning(f"warning: {verdict} in {len(missed):,} places")
    return replace(result, warnings=(*result.warnings, f"{verdict}: {'; '.join(missed)}"))
