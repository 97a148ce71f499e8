"""Short ways to write the small plans whose right answers tests know."""

import json
import os
import subprocess

from mrcpsp_cp import Activity, Instance, Mode, Project, Resource, write
from tests.conftest import command
from tests.soak import solve_without_annealing

DELAY = "total_project_delay"


def prove(instance, **options):
    return solve_without_annealing(instance, **{"workers": 1, "time_limit": 30} | options)


def verdict(result):
    assert result.warnings == ()
    return result.status, result.value


def solve_by_command(instance, folder, *options, **environment):
    write(instance, folder / "plan.json")
    run = subprocess.run(
        command("solve", folder / "plan.json", "--json", "--workers", "1", *options),
        env=os.environ | environment,
        capture_output=True,
        check=True,
    )
    return json.loads(run.stdout.decode("utf-8"))


def with_activities(builder, resources, *activities):
    """Add activities a, b, c and so on. Each is a list of modes: a duration, then the demands."""
    for id, modes in zip("abcdef", activities, strict=False):
        builder.activity(id)
        for duration, *demands in modes:
            builder.mode(duration, dict(zip(resources, demands, strict=True)))
    return builder


def portfolio(projects, release, critical_path=None):
    """Projects of one activity, of which four compete. At best they wait 0, 1, 5 and 0 periods."""
    work = [(5, 1), (3, 2), (3, 3), (1, 2), *[(1, 0)] * (projects - 4)]
    return Instance(
        tuple(Activity("a", (Mode(time, {0: crew}),), p) for p, (time, crew) in enumerate(work)),
        (Resource("Crew", 3),),
        projects=tuple(Project(str(p), release, critical_path) for p in range(projects)),
        objective=DELAY,
    )
