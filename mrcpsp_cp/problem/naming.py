"""What messages call an activity and a time."""

from mrcpsp_cp.problem.activity import Activity
from mrcpsp_cp.problem.time.calendar import Calendar


def activity_in_words(activity: Activity, *, has_dates: bool) -> str:
    """A bare number needs a noun. Planners' work has names or dates, and they call it a task."""
    noun = "task" if activity.name or has_dates else "activity"
    words = f"{noun} {activity.id}" if activity.id.isdigit() else activity.id
    if activity.name and activity.name != activity.id:
        words += f" ({activity.name})"
    return words


def time_in_words(time: int, calendar: Calendar | None, *, finishing: bool) -> str:
    if calendar is None or not calendar.has_date(time):
        return str(time)
    moment = calendar.moment(time, finishing=finishing)
    return str(moment) if calendar.periods_per_day > 1 else f"{moment} (time {time})"
