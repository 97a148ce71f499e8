"""Sets `solve` beside exhaustive search in clock time, on whole plans that are written as tables.

python -m tests.meaning.soak FIRST_SEED LAST_SEED
"""

import sys
import tempfile
import warnings
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from mrcpsp_cp import InputError, Status, solve
from mrcpsp_cp.cli.options import Inputs, time_now
from mrcpsp_cp.results.checking import BREAKS_THE_PLAN
from tests.meaning.clock_oracle import HORIZON, NotDrawable, Oracle
from tests.meaning.drawn_plans import FIRST_DAY, drawn_plans, takes_time


def oracle_of(seed):
    plans = drawn_plans(seed)
    while True:
        with suppress(NotDrawable):
            return Oracle(next(plans))


def solved(arguments, method):
    """As the command would have it."""
    file, *words = arguments
    given = {
        name[2:].replace("-", "_"): text for name, text in zip(words[::2], words[1::2], strict=True)
    }
    now = given.pop("now", None)
    given["holidays"] = [given["holidays"]] if "holidays" in given else None
    given["hours_per_day"] = float(given["hours_per_day"])
    with warnings.catch_warnings(action="ignore"):
        instance = Inputs(files=[Path(file)], **given).read(None, now or "")
        return solve(instance, method, now=time_now(now, instance), workers=1, time_limit=30)


def mismatch(seed, folder):
    """What is wrong with the result, if anything, and its status."""
    oracle = oracle_of(seed)
    try:
        result = solved(oracle.plan.write(folder), "hybrid" if seed % 4 == 0 else "exact")
    except InputError as error:
        return f"refused: {error}", "refused"
    return _fault(oracle, result), result.status


def _fault(oracle, result):
    if failures := [
        text for text in result.warnings if BREAKS_THE_PLAN in text or "failed" in text
    ]:
        return failures[0]
    if result.status is Status.INFEASIBLE:
        return None if (best := oracle.best()) is None else f"infeasible, but there is {best}"
    if result.status is not Status.OPTIMAL:
        return f"it is {result.status}"

    plan = result.plan
    spans = {
        task.id: tuple(
            (moment - FIRST_DAY) / timedelta(hours=1) for moment in plan.dates[task.key][1:3]
        )
        for task in plan.work
    }
    end = int(max(finish for _, finish in spans.values()))
    if end > HORIZON - 7 * 24:
        return None if oracle.best(oracle.measure(HORIZON // 2)) is None else "it ends far too late"
    for id, task in oracle.tasks.items():
        if task.began and spans[id][0] != oracle._actual(task)[0]:
            return f"{id} has lost its actual start"
        if task.remaining:
            finishing = (place[:2] for place in oracle.places[id] if place.finish == spans[id][1])
            spans[id] = next(finishing, spans[id])
    value = (
        oracle.measure(end)
        if oracle.plan.day_cost is None
        else round(result.value * oracle.plan.hours_per_day)
    )
    timed = {id: span for id, span in spans.items() if takes_time(oracle.tasks[id])}
    if oracle.best(value, timed) is None:
        return f"{spans} with {value} is no schedule"
    return (
        None if (best := oracle.best(value)) == value else f"{value} is proved, but there is {best}"
    )


def main(first, last):
    counts = Counter()
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(int(first), int(last) + 1):
            fault, status = mismatch(seed, Path(folder))
            counts.update([str(status), *["mismatches"] * bool(fault)])
            if fault:
                print(seed, fault, flush=True)
    print(dict(counts))
    return bool(counts["mismatches"])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
