"""How soon a made-up plan with skills has a schedule, and how good that is after ten seconds.

python benchmarks/skills.py 2000 100 12
"""

import random
import sys

import mrcpsp_cp


def made_up(tasks: int, people: int, skills: int) -> mrcpsp_cp.Instance:
    """Each person has about three skills and a holiday. Each task needs up to six people."""
    rng = random.Random(0)
    names = [f"S{s}" for s in range(skills)]
    builder = mrcpsp_cp.Builder("made up")
    for p in range(people):
        holiday = rng.randrange(300)
        held = [names[p % skills], *rng.sample(names, 2)]
        builder.renewable(f"P{p}", 1, skills=held, breaks=[(holiday, holiday + 10)])
    for j in range(tasks):
        needs = {skill: rng.randint(1, 2) for skill in rng.sample(names, rng.randint(1, 3))}
        after = {str(rng.randrange(max(0, j - 200), j)) for _ in range(2 if j > 50 else 0)}
        builder.activity(str(j), rng.randint(1, 10), needs, after=sorted(after))
    return builder.build()


if __name__ == "__main__":
    result = mrcpsp_cp.solve(made_up(*map(int, sys.argv[1:])), workers=2)
    first = next(step for step in result.history if step.value is not None)
    print(f"{first.value} after {first.time:.1f} s")
    print(f"{result.value} with a bound of {result.lower_bound} after {result.runtime:.1f} s")
