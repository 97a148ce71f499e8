"""Our JSON format for instances. It holds everything that an instance can."""

from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any

from pydantic import StrictInt

from mrcpsp_cp.formats.files import format_json
from mrcpsp_cp.formats.json.calendars import CalendarNames, NamedCalendars, WorkCalendarDocument
from mrcpsp_cp.formats.json.documents import (
    CalendarDocument,
    Closed,
    Id,
    Number,
    UnitDocument,
    validated,
)
from mrcpsp_cp.formats.migrations import with_calendars, without_calendar_flags
from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.problem import (
    Activity,
    Calendar,
    CapacitySpan,
    Estimates,
    InputError,
    Instance,
    Link,
    LinkType,
    Mode,
    Objective,
    PartDemand,
    Project,
    Resource,
    ResourceKind,
    Unit,
)
from mrcpsp_cp.problem.errors import located, suggestion
from mrcpsp_cp.problem.features import OF_PLANS, Feature, Support
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.objectives.money import as_number
from mrcpsp_cp.problem.ways_out import Way

INSTANCE_JSON = Support("JSON", OF_PLANS | {Feature.SKILLS})

FORMAT_VERSION = 4


class _Project(Closed):
    name: Id
    release: StrictInt = 0
    critical_path: StrictInt | None = None


class _Span(Closed):
    start: StrictInt
    end: StrictInt | None = None
    capacity: StrictInt


class _Break(Closed):
    start: StrictInt
    end: StrictInt | None = None


class _Resource(Closed):
    name: str
    type: ResourceKind
    capacity: StrictInt
    spans: list[_Span] = []
    decimals: StrictInt = 0
    breaks: list[_Break] = []
    workdays: list[StrictInt] | None = None
    skills: tuple[str, ...] = ()
    is_released: bool = False
    person: StrictInt | None = None


class _Part(Closed):
    resource: str
    amount: StrictInt
    first: StrictInt
    end: StrictInt


class _Mode(Closed):
    name: str = ""
    duration: StrictInt
    uses: dict[str, StrictInt] = {}
    consumes: dict[str, StrictInt] = {}
    parts: list[_Part] = []
    skills: dict[str, StrictInt] = {}
    calendar: str | None = None
    estimates: tuple[Number, Number, Number] | None = None


class _Predecessor(Closed):
    project: Id | None = None
    id: Id
    type: LinkType = LinkType.FS
    lag: StrictInt = 0
    max_lag: StrictInt | None = None
    calendar: str | None = None
    is_soft: bool = False


class _Activity(Closed):
    project: Id | None = None
    id: Id
    name: str = ""
    release: StrictInt = 0
    deadline: StrictInt | None = None
    target: StrictInt | None = None
    weight: StrictInt = 1
    priority: StrictInt = 0
    outline: tuple[str, ...] = ()
    is_deadline_soft: bool = False
    as_late_as_possible: bool = False
    pin: StrictInt | None = None
    old_finish: StrictInt | None = None
    predecessors: list[_Predecessor] = []
    modes: list[_Mode]


class InstanceDocument(Closed):
    format_version: StrictInt
    name: str = ""
    objective: Objective = Objective.MAKESPAN
    cost: str | None = None
    period_cost: Number = 0
    cost_periods: StrictInt = 1
    cost_calendar: str | None = None
    calendar: CalendarDocument | None = None
    calendars: list[WorkCalendarDocument] = []
    unit: UnitDocument = UnitDocument()
    projects: list[_Project] = []
    resources: list[_Resource] = []
    activities: list[_Activity]


def parse_instance_json(
    content: dict[str, Any], file: str, options: Options | None = None
) -> Instance:
    if "status" in content:
        raise InputError("this is a saved schedule, not a plan", place=file)
    if isinstance(listed := content.get("activities"), list):
        with located(file):
            Limit.ACTIVITIES.enforce(len(listed))
    stand_ins = without_calendar_flags(content)
    document = validated(InstanceDocument, content, FORMAT_VERSION, file)
    projects = [Project(**dict(project)) for project in document.projects] or [Project()]
    resources = [
        Resource(
            r.name,
            r.capacity,
            r.type,
            tuple(CapacitySpan(**dict(span)) for span in r.spans),
            r.decimals,
            tuple((span.start, span.end) for span in r.breaks),
            None if r.workdays is None else tuple(r.workdays),
            r.skills,
            r.is_released,
            r.person,
        )
        for r in document.resources
    ]
    project_index = {project.name: p for p, project in enumerate(projects)}
    resource_index = {(r.name, r.kind): k for k, r in enumerate(resources)}
    owners = [projects[0].name if a.project is None else a.project for a in document.activities]
    index = {(owners[j], a.id): j for j, a in enumerate(document.activities)}

    with located(f"{file}, calendars"):
        calendars = NamedCalendars(document.calendars)

    activities = []
    links = []
    for j, (owner, a) in enumerate(zip(owners, document.activities, strict=True)):
        with located(f"{file}, activities[{j}]"):
            if owner not in project_index:
                raise InputError(f'no project is called "{owner}"')
            modes = tuple(_mode(mode, resource_index, calendars) for mode in a.modes)
            dates = a.release, a.deadline, a.target, a.weight, a.priority, a.outline
            rules = a.is_deadline_soft, a.as_late_as_possible, a.pin, a.old_finish
            activities.append(Activity(a.id, modes, project_index[owner], a.name, *dates, *rules))
            for before in a.predecessors:
                key = owner if before.project is None else before.project, before.id
                if key not in index:
                    raise InputError(f'its predecessor "{before.id}" is not in project "{key[0]}"')
                lags = before.lag, before.max_lag, calendars.called(before.calendar)
                links.append(Link(index[key], j, before.type, *lags, before.is_soft))
    with located(file):
        unit = Unit(**dict(document.unit))
        in_file = document.calendar.calendar() if document.calendar else None
        options = options or Options()
        given = options.days_for(options.earlier_calendar or in_file)
        calendar = _in_periods(given, in_file, unit) if given else None
        parts = tuple(activities), tuple(resources), tuple(links), tuple(projects)
        costs = document.cost, document.period_cost
        instance = Instance(
            *(*parts, document.objective, document.name, calendar, *costs),
            unit=unit,
            cost_periods=document.cost_periods,
            cost_calendar=calendars.called(document.cost_calendar),
        )
        return with_calendars(instance, stand_ins)


def _in_periods(given: Calendar, in_file: Calendar | None, unit: Unit) -> Calendar:
    """A calendar from outside must not change how long the file's periods are."""
    if in_file:
        return replace(given, periods_per_day=in_file.periods_per_day, hours=in_file.hours)
    daily = {
        "period": 1,
        "day": 1,
        "hour": given.minutes_per_day / 60,
        "minute": given.minutes_per_day,
    }
    if not (count := daily.get(unit.name, 0) * unit.parts) or count % 1:
        raise InputError(
            f"a period is {unit}, which does not divide a day",
            way=Way.LEAVE_OUT,
            about=["calendar"],
        )
    return replace(given, periods_per_day=int(count))


def _mode(
    mode: _Mode, index: dict[tuple[str, ResourceKind], int], calendars: NamedCalendars
) -> Mode:
    def called(name: str, kind: ResourceKind = ResourceKind.RENEWABLE) -> int:
        if (name, kind) not in index:
            known = [other for other, its_kind in index if its_kind is kind]
            raise InputError(f'no {kind} resource is called "{name}".{suggestion(name, known)}')
        return index[name, kind]

    demands = {called(name): amount for name, amount in mode.uses.items()}
    demands |= {called(name, ResourceKind.NONRENEWABLE): n for name, n in mode.consumes.items()}
    parts = tuple(PartDemand(called(p.resource), p.amount, p.first, p.end) for p in mode.parts)
    estimates = mode.estimates and Estimates(*mode.estimates)
    calendar = calendars.called(mode.calendar)
    return Mode(mode.duration, demands, mode.name, calendar, estimates, mode.skills, parts)


def format_instance_json(instance: Instance) -> str:
    INSTANCE_JSON.require(instance)
    calendar = instance.calendar
    names = CalendarNames(instance.calendars)
    document = InstanceDocument(
        format_version=FORMAT_VERSION,
        name=instance.name,
        objective=instance.objective,
        cost=instance.cost,
        period_cost=as_number(Decimal(instance.period_cost)),
        cost_periods=instance.cost_periods,
        cost_calendar=names.of(instance.cost_calendar),
        calendar=CalendarDocument(**asdict(calendar)) if calendar else None,
        calendars=names.documents(),
        unit=UnitDocument(**asdict(instance.unit)),
        projects=[_Project(**asdict(project)) for project in instance.projects],
        resources=[
            _Resource(
                name=r.name,
                type=r.kind,
                capacity=r.capacity,
                spans=[_Span(**asdict(span)) for span in r.spans],
                decimals=r.decimals,
                breaks=[_Break(start=start, end=end) for start, end in r.breaks],
                workdays=None if r.workdays is None else list(r.workdays),
                skills=r.skills,
                is_released=r.is_released,
                person=r.person,
            )
            for r in instance.resources
        ],
        activities=[_activity(instance, j, names) for j in range(len(instance.activities))],
    )
    return format_json(document.model_dump(mode="json", exclude_defaults=True))


def _activity(instance: Instance, j: int, names: CalendarNames) -> _Activity:
    activity = instance.activities[j]
    resources = instance.resources

    def amounts(mode: Mode, kind: ResourceKind) -> dict[str, int]:
        demands = sorted(mode.demands.items())
        return {resources[k].name: n for k, n in demands if resources[k].kind is kind}

    def predecessor(link: Link) -> _Predecessor:
        before = instance.activities[link.predecessor]
        elsewhere = before.project != activity.project
        project = instance.projects[before.project].name if elsewhere else None
        return _Predecessor(
            project=project,
            id=before.id,
            type=link.type,
            lag=link.lag,
            max_lag=link.max_lag,
            calendar=names.of(link.calendar),
            is_soft=link.is_soft,
        )

    return _Activity(
        project=instance.projects[activity.project].name if len(instance.projects) > 1 else None,
        id=activity.id,
        name=activity.name,
        release=activity.release,
        deadline=activity.deadline,
        target=activity.target,
        weight=activity.weight,
        priority=activity.priority,
        outline=activity.outline,
        is_deadline_soft=activity.is_deadline_soft,
        as_late_as_possible=activity.as_late_as_possible,
        pin=activity.pin,
        old_finish=activity.old_finish,
        predecessors=[predecessor(link) for link in instance.links_into[j]],
        modes=[
            _Mode(
                name=m.name,
                duration=m.duration,
                uses=amounts(m, ResourceKind.RENEWABLE),
                consumes=amounts(m, ResourceKind.NONRENEWABLE),
                parts=[
                    _Part(resource=resources[k].name, amount=amount, first=first, end=end)
                    for k, amount, first, end in m.parts
                ],
                skills=dict(m.skills),
                calendar=names.of(m.calendar),
                estimates=m.estimates,
            )
            for m in activity.modes
        ],
    )
