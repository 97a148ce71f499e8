"""`solve`: builds the parts of a run, starts the method and watches it."""

import time
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from mrcpsp_cp.choices import Method
from mrcpsp_cp.methods.catalogue import PROVERS, PURE_HEURISTICS, driver, require_suitable
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import Instance
from mrcpsp_cp.problem.errors import choose
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.incumbent import Incumbent
from mrcpsp_cp.search.polish import polish, seconds_to_search
from mrcpsp_cp.search.start import bound_quickly
from mrcpsp_cp.search.supervision import Callback, cores, require_limits, supervise
from mrcpsp_cp.search.warm_start import WarmStart, resume, starting_point
from mrcpsp_cp.stop import Stop

DEFAULT_TIME_LIMIT = 10.0


def solve(
    instance: Instance,
    method: Method | str = Method.HYBRID,
    *,
    time_limit: float | None = None,
    max_schedules: int | None = None,
    workers: int | None = None,
    seed: int = 0,
    backend: str | None = None,
    form: str = "interval",
    solver: str | None = None,
    warm_start: WarmStart | None = None,
    now: int | None = None,
    params: Mapping[str, object] | None = None,
    callback: Callback | None = None,
) -> Result:
    """Search for the best schedule. Whatever is returned has passed the checker.

    The search ends on a proof, at `time_limit` seconds, after `max_schedules`, on Ctrl-C, or
    when `callback` returns True. Without a limit it gets 10 s, except that `exact` and `dp` run
    until they have a proof and a pure heuristic with `max_schedules` runs through them.

    `callback` is called in the caller's thread, once there is a schedule: when the schedule
    or the bound improves, and otherwise every second. With `now`, the activities that start
    before that time in `warm_start` stay as they are, and no other starts before it.
    """
    began = time.monotonic()
    method = choose(Method, method, "the method")
    require_limits(time_limit, max_schedules, workers, now)
    ends_itself = method in PROVERS or (max_schedules and method in PURE_HEURISTICS)
    if time_limit is None and not ends_itself:
        time_limit = DEFAULT_TIME_LIMIT
    whole = Stop(time_limit)
    stop = whole.within(seconds_to_search(instance, time_limit))
    run, parameters = driver(method, params or {})

    placements, commitments = starting_point(instance, warm_start, now)
    network = Network.of(instance, commitments)
    require_suitable(method, network)
    incumbent = Incumbent(network, stop, method.value, began)
    chosen = Backend.named(backend, form, solver)
    search = Search(network, incumbent, stop, chosen, workers or cores(), seed, max_schedules)

    def task() -> None:
        bound_quickly(search)
        if placements is not None and not incumbent.is_settled:
            resume(search, placements)
        if not incumbent.is_settled:
            run(search, parameters)
        incumbent.tidy(partial(polish, replace(search, stop=whole)))

    return supervise(replace(search, stop=whole), task, callback)
