"""Random files of Primavera and MS Project, and the dates that MPXJ's schedulers give them."""

import random
from datetime import date, datetime, timedelta

from mrcpsp_cp.formats.tools.mpxj.java import java
from mrcpsp_cp.formats.tools.mpxj.projects import is_primavera, java_time, moment, projects_in

START = datetime(2027, 3, 1, 8)
OFFICE = (("08:00", "12:00"), ("13:00", "17:00"))
STRAIGHT = (("08:00", "16:00"),)
WEEKS = [  # from Sunday
    [(), *[OFFICE] * 5, ()],
    [OFFICE] * 7,
    [(), *[STRAIGHT] * 6],
    [(), *[OFFICE] * 4, OFFICE[:1], ()],
    [(), *[(("06:00", "14:00"), ("14:00", "22:00"))] * 5, ()],
]


def _exceptions(rng):
    days = {date(2027, 3, 2) + timedelta(rng.randrange(30)) for _ in range(rng.randrange(4))}
    return {day: rng.choice([(), (), STRAIGHT]) for day in sorted(days)}


def _network(rng, count):
    """Links as (predecessor, successor, type, lag in hours)."""
    pairs = [(i, j) for j in range(count) for i in range(j) if rng.random() < 2.5 / count]
    kinds = ["FS", "FS", "SS", "FF"]
    return [(i, j, rng.choice(kinds), rng.choice([0, 0, 8, 16, 20, 48])) for i, j in pairs]


def _table(name, fields, rows):
    lines = [["%T", name], ["%F", *fields.split()], *(["%R", *row] for row in rows)]
    return "".join("\t".join(map(str, line)) + "\r\n" for line in lines)


def _calendar_data(week, exceptions):
    def shifts(hours):
        return "".join(f"(0||{n}(s|{a}|f|{b})())" for n, (a, b) in enumerate(hours))

    days = "".join(f"(0||{n}()({shifts(hours)}))" for n, hours in enumerate(week, 1))
    dates = "".join(
        f"(0||{n}(d|{(day - date(1899, 12, 30)).days})({shifts(hours)}))"
        for n, (day, hours) in enumerate(exceptions.items())
    )
    return f"(0||CalendarData()((0||DaysOfWeek()({days}))(0||Exceptions()({dates}))))"


def random_xer(seed, count=12):
    """Several calendars, lags on any of the four, milestones, constraints and one scarce crew."""
    rng = random.Random(seed)
    calendars = [
        [n, "NY"[n == 1], f"c{n}", "CA_Base", 8, _calendar_data(week, _exceptions(rng))]
        for n, week in enumerate(WEEKS, 1)
    ]
    lag_calendar = rng.choice(["Predecessor", "Successor", "24Hour", "ProjDefault"])
    tasks, assignments = [], []
    for j in range(count):
        kind = rng.choice(["TT_Task"] * 6 + ["TT_Mile", "TT_FinMile"])
        hours = rng.choice([4, 8, 16, 24, 40]) if kind == "TT_Task" else 0
        # MPXJ lets an earliest start pull a task back within its day, so there is none.
        constraint = rng.choice([""] * 6 + ["CS_MEOB"])
        day = f"{START + timedelta(rng.randrange(1, 20), hours=-8):%Y-%m-%d %H:%M}" * bool(
            constraint
        )
        calendar = rng.randint(1, len(WEEKS))
        tasks.append(
            [100 + j, 1, 1, calendar, f"A{j}", f"a{j}", kind, hours, hours, constraint, day]
        )
        if hours and rng.random() < 0.5:
            assignments.append([j + 1, 100 + j, 1, 1, 1, 1, hours, hours])
    links = [
        [n, 100 + j, 100 + i, 1, 1, f"PR_{kind}", lag]
        for n, (i, j, kind, lag) in enumerate(_network(rng, count), 1)
    ]
    start = f"{START:%Y-%m-%d %H:%M}"
    tables = [
        _table(
            "CALENDAR",
            "clndr_id default_flag clndr_name clndr_type day_hr_cnt clndr_data",
            calendars,
        ),
        _table(
            "PROJECT",
            "proj_id proj_short_name clndr_id export_flag plan_start_date last_recalc_date",
            [[1, "P", 1, "Y", start, start]],
        ),
        _table(
            "SCHEDOPTIONS",
            "schedoptions_id proj_id sched_retained_logic sched_calendar_on_relationship_lag",
            [[1, 1, "Y", f"rcal_{lag_calendar}"]],
        ),
        _table(
            "PROJWBS",
            "wbs_id proj_id proj_node_flag wbs_short_name wbs_name",
            [[1, 1, "Y", "P", "P"]],
        ),
        _table("RSRC", "rsrc_id rsrc_name rsrc_type", [[1, "Crew", "RT_Labor"]]),
        _table(
            "RSRCRATE",
            "rsrc_rate_id rsrc_id max_qty_per_hr start_date",
            [[1, 1, 1, "2020-01-01 00:00"]],
        ),
        _table(
            "TASK",
            "task_id proj_id wbs_id clndr_id task_code task_name task_type target_drtn_hr_cnt "
            "remain_drtn_hr_cnt cstr_type cstr_date",
            tasks,
        ),
        _table(
            "TASKPRED",
            "task_pred_id task_id pred_task_id proj_id pred_proj_id pred_type lag_hr_cnt",
            links,
        ),
        _table(
            "TASKRSRC",
            "taskrsrc_id task_id proj_id rsrc_id target_qty_per_hr remain_qty_per_hr "
            "target_qty remain_qty",
            assignments,
        ),
    ]
    return (
        f"ERMHDR\t20.12\t2027-03-01\tProject\ta\ta\tdb\tPM\tUSD\r\n{''.join(tables)}%E\r\n".encode()
    )


def _elements(**values):
    return "".join(f"<{name}>{value}</{name}>" for name, value in values.items())


def _day(hours):
    times = (
        _elements(WorkingTime=_elements(FromTime=f"{a}:00", ToTime=f"{b}:00")) for a, b in hours
    )
    return _elements(DayWorking=int(bool(hours)), WorkingTimes="".join(times))


def _xml_calendar(number, week, exceptions):
    days = (
        _elements(WeekDay=_elements(DayType=n) + _day(hours)) for n, hours in enumerate(week, 1)
    )
    dates = (
        _elements(
            Exception=_elements(
                TimePeriod=_elements(FromDate=f"{day}T00:00:00", ToDate=f"{day}T23:59:00"), Type=1
            )
            + _day(hours)
        )
        for day, hours in exceptions.items()
    )
    parts = {"WeekDays": "".join(days), "Exceptions": "".join(dates)}
    return _elements(Calendar=_elements(UID=number, Name=f"c{number}", IsBaseCalendar=1, **parts))


def random_ms_project(seed, count=12):
    """Several calendars, and lags in working and in elapsed time. Links to a finish have none."""
    rng = random.Random(seed)
    calendars = (_xml_calendar(n, week, _exceptions(rng)) for n, week in enumerate(WEEKS, 1))
    links = _network(rng, count)
    tasks = []
    for j in range(count):
        duration = f"PT{rng.choice([4, 8, 16, 24, 40])}H0M0S"
        predecessors = (
            _elements(
                PredecessorUID=i + 1,
                Type={"FF": 0, "FS": 1, "SS": 3}[kind],
                LinkLag=600 * lag * (kind != "FF"),
                LagFormat=rng.choice([5, 5, 6]),
            )
            for i, successor, kind, lag in links
            if successor == j
        )
        fields = _elements(UID=j + 1, ID=j + 1, Name=f"a{j}", OutlineLevel=1, Duration=duration)
        fields += _elements(DurationFormat=5, ActualDuration="PT0H0M0S", RemainingDuration=duration)
        fields += _elements(CalendarUID=rng.randint(1, len(WEEKS)))
        fields += "".join(_elements(PredecessorLink=link) for link in predecessors)
        tasks.append(_elements(Task=fields))
    body = _elements(ScheduleFromStart=1, StartDate=START.isoformat(), CalendarUID=1)
    body += _elements(Calendars="".join(calendars), Tasks="".join(tasks))
    return f'<?xml version="1.0"?><Project xmlns="http://schemas.microsoft.com/project">{body}</Project>'.encode()


def scheduled_by_mpxj(data):
    """By name, the start and finish of each task that takes time."""
    (project,) = projects_in(data, "file")
    scheduler = "cpm.PrimaveraScheduler" if is_primavera(project) else "cpm.MicrosoftScheduler"
    java(scheduler)().schedule(project, java_time(START))
    spans = {}
    for task in project.getTasks():
        if not task.getSummary() and task.getDuration().getDuration():
            calendar = task.getEffectiveCalendar()
            last_minute = calendar.getDate(
                task.getEarlyFinish(), java("Duration").getInstance(-1, java("TimeUnit").MINUTES)
            )
            start = calendar.getNextWorkStart(task.getEarlyStart())
            spans[task.getName()] = moment(start), moment(last_minute) + timedelta(minutes=1)
    return spans
