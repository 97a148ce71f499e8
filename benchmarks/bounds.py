"""Each lower bound's mean distance above LB1, as in Muller's Table 1. Fails if one is too high.

python benchmarks/bounds.py bounds.csv SECONDS FOLDER...
"""

import sys
from collections import defaultdict
from pathlib import Path
from statistics import fmean

import mrcpsp_cp
from mrcpsp_cp.bench.sources import find_instances
from mrcpsp_cp.formats.benchmarks.reference import read_reference
from mrcpsp_cp.formats.loading import load


def main(reference: str, seconds: str, *folders: str) -> None:
    published = read_reference(Path(reference))
    for folder in folders:
        above, times, count = defaultdict(list), defaultdict(list), 0
        for name, source in find_instances([folder]).items():
            instance = load(source).instance
            known = published.find(name, max(instance.due_dates))
            if known.is_infeasible:
                continue
            analysis, count = mrcpsp_cp.analyse(instance, float(seconds)), count + 1
            bounds = analysis.lower_bounds
            if analysis.infeasible or max(bounds.values()) > known.best:
                sys.exit(f"{name}: {bounds} contradicts the known {known.best}")
            for bound, value in bounds.items():
                above[bound].append(100 * max(0, value - bounds["LB1"]) / max(bounds["LB1"], 1))
                times[bound].append(1000 * analysis.bound_seconds[bound])
        figures = (f"{b} {fmean(above[b]):.2f}% {fmean(times[b]):.1f} ms" for b in above)
        print(f"{Path(folder).name} ({count}): {', '.join(figures)}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
