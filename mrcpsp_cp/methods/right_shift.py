"""The quickest repair of a schedule: one pass in its old order, in which nothing starts sooner."""

from dataclasses import replace

from mrcpsp_cp.heuristics import serial
from mrcpsp_cp.network.graph import Network
from mrcpsp_cp.problem import Instance, Placements, Schedule, check
from mrcpsp_cp.problem.rules.skills import Skills
from mrcpsp_cp.search.warm_start import modes_and_starts


def right_shifted(instance: Instance, old: Placements) -> Schedule | None:
    """None if that breaks any rule. It has no bounds and no search, unlike `least_change`."""
    last_start = max((placement.start for placement in old.values()), default=0)
    network = Network.of(instance, keep_inefficient=True, horizon=instance.horizon + last_start)
    if not all(network.modes):
        return None
    modes, starts = modes_and_starts(network, old)
    staying = instance.marks.staying
    releases = tuple(
        release if j in staying else max(release, starts[j])
        for j, release in enumerate(network.releases)
    )
    network = replace(network, releases=releases)
    skills = Skills(instance)
    teams = [old[j].team if j in old else () for j in range(len(modes))]
    teams = [
        team if team and skills.fits(j, modes[j], team) else () for j, team in enumerate(teams)
    ]
    schedule = serial.generate(network, serial.priority_order(network, starts), modes, teams)
    return schedule if schedule and not check(instance, schedule) else None
