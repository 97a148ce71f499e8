"""Sets proofs beside exhaustive search, with annealing off and numbers up to the limits.

The suite runs a few seeds. For many: `python -m tests.soak FIRST LAST`.
"""

import sys
from collections import Counter
from unittest.mock import patch

from mrcpsp_cp import analyse, solve
from mrcpsp_cp.jit import loading
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.proofs.dynamic import objection
from mrcpsp_cp.search.context import ANNEALING_KERNELS
from tests.oracle import standing
from tests.oracle_by_conflicts import solved_large

SETTINGS = {
    "cpsat": {},
    "cpsat, 2 workers": {"workers": 2},
    "cpsat, hybrid": {"method": "hybrid"},
    "dp": {"method": "dp", "workers": 2},
    "cpmpy": {"backend": "cpmpy"},
    "highs": {"solver": "highs"},
    "pumpkin": {"solver": "pumpkin"},
    "cpsat, time-indexed": {"form": "time-indexed"},
    "highs, time-indexed": {"solver": "highs", "form": "time-indexed"},
    "pumpkin, time-indexed": {"solver": "pumpkin", "form": "time-indexed"},
}
LONGEST_TIME_INDEXED = 60


def solve_without_annealing(instance, method="exact", **options):
    """Annealing could find the optimum, and so hide a wrong proof. Here it never gets compiled.

    Unless asked for, neither does the dynamic program, which would hide the back end's.
    """

    def is_there(module, after=""):
        return method == "dp" and module != ANNEALING_KERNELS

    with patch.multiple(loading, is_ready=is_there, is_loaded=is_there):
        return solve(instance, method, **options)


def verdict(seed, setting, seconds=60):
    """How one case ended. A wrong claim or a failed worker raises `AssertionError`."""
    (instance, best), options = solved_large(seed), SETTINGS[setting]
    if "form" in options and instance.horizon > LONGEST_TIME_INDEXED:
        return None
    if setting == "dp" and all((network := Network.of(instance)).modes) and objection(network):
        return None
    options = {"workers": 1, "seed": seed} | options
    result = solve_without_annealing(instance, time_limit=seconds, **options)
    label = seed, setting, best, result, result.makespan, result.warnings
    assert all("cannot be trusted" in warning for warning in result.warnings), label
    if result.status in ("optimal", "infeasible"):
        assert best == standing(result), label
        return "proved"
    assert best is None or result.lower_bound <= best[0], label
    return "declined" if result.warnings else "open"


def bounds_verdict(seed):
    instance, best = solved_large(seed)
    analysis = analyse(instance)
    label = seed, best, analysis.lower_bounds
    assert best is None or not analysis.infeasible, label
    assert best is None or max(analysis.lower_bounds.values()) <= best[0], label
    return "valid"


def main(first, last, *settings):
    counts = Counter()
    for seed in range(int(first), int(last) + 1):
        for setting in settings or [*SETTINGS, "bounds"]:
            try:
                ending = bounds_verdict(seed) if setting == "bounds" else verdict(seed, setting, 3)
            except AssertionError as mismatch:
                ending = "MISMATCH"
                print(mismatch, flush=True)
            counts[setting, ending] += 1
    for (setting, ending), count in sorted(item for item in counts.items() if item[0][1]):
        print(f"{setting:24}{ending:10}{count:7}")
    return any(ending == "MISMATCH" for _, ending in counts)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
