"""What an instance may have that neither PSPLIB's format nor version 1 of our JSON can hold."""

from mrcpsp_cp.problem import Instance, Unit
from mrcpsp_cp.problem.activity import has_targets


def later_features(instance: Instance) -> dict[str, int]:
    """Those that it has, each with the version of our JSON that first holds it."""
    activities = instance.activities
    calendar = instance.calendar
    has_cost = instance.objective_function.settings() or instance.cost or instance.period_cost
    has_soft_flags = any(activity.is_deadline_soft for activity in activities)
    by_version: dict[int, dict[str, object]] = {
        2: {
            "targets or weights": has_targets(activities),
            "priorities": any(activity.priority for activity in activities),
            "groups": any(activity.outline for activity in activities),
            "a unit of time": instance.unit != Unit() or (calendar and calendar.has_hours),
            "breaks": any(resource.has_breaks for resource in instance.resources),
            "maximal lags": instance.back_links,
            "a cost": has_cost,
        },
        3: {
            "calendars": instance.calendars or (calendar and calendar.extra_days),
            "soft deadlines or links": has_soft_flags or instance.has_soft_rules,
            '"as late as possible"': any(activity.as_late_as_possible for activity in activities),
            "skills": any(resource.skills for resource in instance.resources)
            or any(mode.skills for activity in activities for mode in activity.modes),
            "pins": instance.pins,
            "old finishes": any(activity.old_finish is not None for activity in activities),
            "estimates": any(mode.estimates for activity in activities for mode in activity.modes),
        },
    }
    return {
        feature: version
        for version, features in by_version.items()
        for feature, is_present in features.items()
        if is_present
    }
