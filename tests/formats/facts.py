"""What tests ask of a table that has been read."""

from datetime import date

from mrcpsp_cp import Calendar
from mrcpsp_cp.cli.wording import in_the_terminal

MARCH = Calendar(date(2027, 3, 1))


def durations(instance):
    return [mode.duration for activity in instance.activities for mode in activity.modes]


def arcs(instance):
    ids = [activity.id for activity in instance.activities]
    return " ".join(sorted(f"{ids[k.predecessor]}>{ids[k.successor]}" for k in instance.links))


def warned(instance):
    return "\n".join(map(in_the_terminal, instance.provenance.warnings))


def needs(instance):
    """For each mode."""
    names = [resource.name for resource in instance.resources]
    return [
        {names[k]: instance.resources[k].quantity(amount) for k, amount in mode.demands.items()}
        for activity in instance.activities
        for mode in activity.modes
    ]


def ids(instance):
    return " ".join(activity.id for activity in instance.activities)
