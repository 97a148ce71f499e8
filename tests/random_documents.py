"""Seeded plans as a planner could have them, with awkward names. Each can be converted."""

import random
from datetime import date, datetime, timedelta
from decimal import Decimal

from mrcpsp_cp import Calendar, Goal, Plan, WorkCalendar
from mrcpsp_cp.plans.contents import OutOfTurn
from mrcpsp_cp.plans.parts import DateLimit, Role, TaskProgress
from mrcpsp_cp.plans.units import Units

MONDAY = date(2027, 3, 1)
IDS = (
    *("1", "1.1", "1.10", "2", "0", "Total", "Start", "a", "A", "AB", "B", "NA", "007"),
    *("x, y", 'pipe 6"', "A FS", "(old)", "T-1", "a & b", "=SUM", "-", "p:q", "Größe"),
)
RESOURCES = (
    *("Crew", "Smith, John", "R&D", "Priority", "start", "Fit: out", "2 Masons", "Ann or Bo"),
    *("none", "Crew x2", "Sand [t]"),
)
TITLES = "Subcontractor", "Status", "start", "Effort", "Notes", "predecessors 2", "Unit", "Level"
OWN_CELLS = "Acme", "007", "=1+1", "Done", Decimal("2.5"), MONDAY, datetime(2027, 3, 1, 9, 30)
WEEKS = "Mon-Sat", "7 days", "24 hours", "Mon-Thu; Fri 8:00-12:00", "Mon-Fri 22:00-6:00"


def random_document(seed):
    rng = random.Random(seed)
    style = ("undated", "table", "tool")[seed % 3]
    plan = _empty(rng, style)

    def when(first, last):
        days = rng.randint(first, last)
        if style == "undated":
            return rng.choice([days, days + 0.5])
        day = MONDAY + timedelta(days)
        return rng.choice([day, day, datetime(day.year, day.month, day.day, 10)])

    def sometimes(make, chance=0.2):
        return make() if rng.random() < chance else None

    def calendar():
        if style == "undated":
            return None
        holiday = [MONDAY + timedelta(rng.randint(0, 9))]
        own = WorkCalendar("Site, north", *_parts(WorkCalendar.of(rng.choice(WEEKS), holiday)))
        return rng.choice([own, rng.choice(WEEKS)])

    for name in rng.sample(RESOURCES, rng.randint(0, 4)):
        resource = plan.add_resource(
            name,
            rng.choice([2, 3, 2.125]),
            days_off=sometimes(lambda: [(when(1, 3), when(4, 5))]) or (),
            capacities=sometimes(lambda: [(when(1, 3), when(4, 9), 4)]) or (),
            workdays=None if style == "undated" else sometimes(lambda: "Mon-Thu"),
        )
        resource.columns = sometimes(lambda: {"Phone": "0123"}) or {}
        if style == "tool":
            resource.calendar = sometimes(lambda: WorkCalendar.of("Tue-Sat"))
            resource.is_levelled = rng.random() < 0.8
        resource.role = sometimes(lambda: rng.choice(list(Role))) or resource.role
        resource.efficiency = sometimes(lambda: Decimal("0.8")) or resource.efficiency
    wanted = {resource.name: [1, 2, 0.5, 0.125] for resource in plan.resources}
    if has_a_budget := rng.random() < 0.4:
        wanted[plan.add_resource("Money", rng.choice([None, 9000]), "nonrenewable").name] = [99.95]
    if rng.random() < 0.3:
        plan.add_resource("Cy", 2, skills=["Weld", "Cut, grind"])
        wanted |= {"Weld": [1], "Cut, grind": [1]}

    def mode():
        needs = rng.sample(sorted(wanted), min(len(wanted), rng.randint(0, 2)))
        lengths = [1, 2, 3, 0, "4h", "90 min", *["2 edays"] * (style != "undated")]
        return rng.choice(lengths), {name: rng.choice(wanted[name]) for name in needs}

    titles = rng.sample(TITLES, 3)
    groups = []
    project = None
    for id in rng.sample(IDS, rng.randint(2, 9)):
        if not groups:
            project = sometimes(lambda: rng.choice(["Yard", "Depot, east"]), 0.1) or project
        where = {"project": project, "group": groups[-1] if groups else None}
        columns = {title: rng.choice(OWN_CELLS) for title in titles if rng.random() < 0.3}
        if plan.work and rng.random() < 0.2:
            groups.append(plan.add_task(id, name="Phase", columns=columns, **where).id)
            continue
        earlier = plan.work
        length, needs = mode()
        is_an_effort = length in (1, 2, "4h") and rng.random() < 0.3
        task = plan.add_task(
            id,
            None if is_an_effort else length,
            needs,
            effort=length if is_an_effort else None,
            name=rng.choice(["", "Dig", "Total", "Finish"]),
            release=sometimes(lambda: when(0, 5)),
            deadline=sometimes(lambda: when(150, 200)),
            target=sometimes(lambda: when(3, 9)),
            weight=rng.choice([1, 1, 3]),
            priority=rng.choice([0, 0, -2]),
            calendar=sometimes(calendar),
            estimates=sometimes(lambda: (1, 2, "20h"), 0.1),
            columns=columns,
            **where,
        )
        if length == 3 and (needed := task.modes[0].assignments) and "Money" not in needs:
            needed[0] = needed[0]._replace(part=sometimes(lambda: (480, 960), 0.5))
        for before in rng.sample(earlier, min(len(earlier), rng.randint(0, 2))):
            lag = rng.choice([0, 0, 1, -1, "2h"])
            link = plan.add_link(before, task, rng.choice(["FS", "FS", "SS", "FF"]), lag)
            link.max_lag = sometimes(lambda: 48_000, 0.1)
            link.calendar = (
                sometimes(lambda: WorkCalendar.of("Mon-Sat")) if style == "tool" else None
            )
        task.as_late_as_possible = rng.random() < 0.1
        task.ignores_resource_calendars = style == "tool" and rng.random() < 0.3
        if not earlier and task.modes[0].minutes and rng.random() < 0.5:
            _begin(rng, plan, task, style)
        elif rng.random() < 0.3:
            plan.add_mode(task, *mode(), name=rng.choice(["", "rushed"]))
        elif rng.random() < 0.2:
            moment = 4800 if style == "undated" else when(20, 30)
            task.limits.append((rng.choice(list(DateLimit)), moment))
        groups = groups[: rng.randint(0, len(groups) + 1)]
    if has_a_budget and rng.random() < 0.5:
        plan.goal = Goal("cost", "Money", sometimes(lambda: 12.5, 0.5))
    elif rng.random() < 0.3:
        plan.goal = Goal(finish_by=200 if style == "undated" else when(200, 300))
    return plan


def _parts(calendar):
    return calendar.week, calendar.exceptions


def _empty(rng, style):
    if style == "undated":
        return Plan(name="Yard", units=Units(day=rng.choice([480, 600])))
    holidays = (MONDAY + timedelta(rng.randint(1, 9)),)
    if style == "table":
        days = Calendar(MONDAY, rng.choice([(0, 1, 2, 3, 4), (0, 1, 2, 3, 5)]), holidays)
        return Plan(name="Yard", units=Units(days))
    return Plan(
        name="Yard",
        start=datetime(2027, 3, 1, 8),
        calendar=WorkCalendar.of(rng.choice(WEEKS), holidays),
        is_lenient=True,
        dates_beat_links=rng.random() < 0.5,
        out_of_turn=rng.choice(list(OutOfTurn)),
    )


def _begin(rng, plan, task, style):
    began, now = (
        (0, 480) if style == "undated" else (datetime(2027, 3, 1, 8), MONDAY + timedelta(1))
    )
    plan.status_date = now
    ended = 480 if style == "undated" else datetime(2027, 3, 1, 17)
    done = TaskProgress(is_done=True, began=began, ended=ended)
    remaining = 1440 if task.modes[0].is_elapsed else rng.choice([60, 480])
    under_way = TaskProgress(False, now, remaining, 30, began, percent=rng.choice([None, 50.0]))
    task.progress = rng.choice([done, under_way])
