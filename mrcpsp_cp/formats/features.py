"""What an instance may have that neither PSPLIB's format nor version 1 of our JSON can hold."""

from mrcpsp_cp.problem import Instance, Unit
from mrcpsp_cp.problem.activity import has_targets


def later_features(instance: Instance) -> list[str]:
    has_cost = instance.objective_function.settings() or instance.cost or instance.period_cost
    has_hours = instance.calendar and instance.calendar.has_hours
    features = {
        "targets or weights": has_targets(instance.activities),
        "priorities": any(activity.priority for activity in instance.activities),
        "groups": any(activity.outline for activity in instance.activities),
        "a unit of time": instance.unit != Unit() or has_hours,
        "breaks": any(resource.has_breaks for resource in instance.resources),
        "maximal lags": instance.back_links,
        "a cost": has_cost,
    }
    return [feature for feature, present in features.items() if present]
