"""The bound from backlogs. For many seeds: `python -m tests.proofs.test_backlog FIRST LAST`."""

import random
import sys
from collections import Counter
from dataclasses import replace
from unittest.mock import patch

from mrcpsp_cp import Builder
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.network.windows import time_windows
from mrcpsp_cp.proofs import backlog
from mrcpsp_cp.proofs.work import quick_bound
from mrcpsp_cp.stop import Stop
from tests.oracle_by_conflicts import Undecided, optimum
from tests.proofs.test_overload import EVERY_DAY, crowded_plan


def bounds(instance):
    """The quick one, and that from backlogs."""
    network = Network.of(instance)
    windows = time_windows(network)
    found = backlog.backlog_bound(network, windows, network.horizon, Stop())
    return [network.objective.value_of(b) for b in (quick_bound(network, windows), found)]


def late_plan(seed):
    rng = random.Random(-seed)
    instance = crowded_plan(seed)
    *others, last = instance.activities
    dated = [(a, rng.choice([None, 0, 4, 9, 14])) for a in others] + [(last, rng.randrange(12))]
    if seed % 3:
        activities = (replace(a, target=time, weight=rng.randint(1, 4)) for a, time in dated)
        return replace(instance, activities=tuple(activities), objective="tardiness")
    activities = (replace(a, old_finish=time) for a, time in dated)
    return replace(instance, activities=tuple(activities), objective="slip")


def endings(seeds):
    counts = Counter()
    for seed in seeds:
        instance = late_plan(seed)
        try:
            best, _ = optimum(instance)
        except Undecided:
            continue
        with patch.object(backlog, "_TIMES", 1000 if seed % 4 else 40):
            quick, found = bounds(instance)
        assert found <= best, seed
        counts["plans"] += 1
        counts["optimal"] += found == best
        counts["above the quick bound"] += found > quick
    return counts


def test_it_never_passes_the_optimum_and_often_passes_the_quick_bound():
    counts = endings(range(150))
    assert counts["above the quick bound"] > counts["plans"] / 5 > 20


def test_a_target_waits_for_work_that_has_none():
    """The crane's ten weekdays end on day 12, and the milestone is due on day 5."""
    builder = Builder(calendar=EVERY_DAY).renewable("Crane", 1)
    for name in "ab":
        builder.activity(name, 5, {"Crane": 1}, calendar="Mon-Fri")
    builder.activity("done", 0, after=["a", "b"], target=5, weight=3)
    assert bounds(replace(builder.build(), objective="tardiness")) == [0, 21]


def test_the_queues_at_two_resources_add_up():
    builder = Builder()
    for resource in "AB":
        builder.renewable(resource, 3)
        for j in range(3):
            builder.activity(f"{resource}{j}", 4, {resource: 2}, target=4)
    assert bounds(replace(builder.build(), objective="tardiness"))[1] == 2 * (4 + 8)


if __name__ == "__main__":
    print(dict(endings(range(int(sys.argv[1]), int(sys.argv[2]) + 1))))
