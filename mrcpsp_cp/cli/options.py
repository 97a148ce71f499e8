"""The arguments and options that several commands share, and the files that they name."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from functools import wraps
from inspect import Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from mrcpsp_cp.choices import Excess, Form, Library
from mrcpsp_cp.cli.wording import in_the_terminal
from mrcpsp_cp.problem import Calendar, InputError, Instance
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.time.weeks import parse_weekdays

if TYPE_CHECKING:
    from mrcpsp_cp.formats.files import InputFile
    from mrcpsp_cp.formats.options import Options

_PLANS = "A saved plan, a spreadsheet, or a file of MS Project, Primavera or GanttProject"

OptionalFiles = Annotated[
    list[Path] | None,
    Argument(metavar="FILE...", help=f"{_PLANS}. Several are one portfolio."),
]
Files = Annotated[
    list[Path],
    Argument(
        metavar="FILE...",
        help=f"{_PLANS}. Or a benchmark file, or our JSON. Several are one portfolio.",
    ),
]
Resources = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="The table of resources, if it is not beside FILE as NAME.resources.csv or "
        "resources.csv.",
    ),
]
Columns = Annotated[
    list[str] | None,
    Option(
        "--column",
        metavar="FIELD=TITLE",
        help="Say which column holds what, as duration=Length. May be repeated.",
    ),
]
HoursPerDay = Annotated[
    float | None, Option(metavar="H", help="The hours of a spreadsheet's working day. Default: 8.")
]
ProjectName = Annotated[
    str | None, Option(metavar="NAME", help="Which project of a file that holds several.")
]
OverCapacity = Annotated[
    Excess | None,
    Option(
        help="Where one task needs more than there is: cap its need, raise the capacity, or stop. "
        "Default: a spreadsheet stops, and in a planning tool's file the resource is not levelled."
    ),
]
Capacities = Annotated[
    list[str] | None,
    Option(
        "--capacity",
        metavar="NAME=N",
        help="Set a resource's usual limit, as Crane=2. May be repeated.",
    ),
]
ObjectiveName = Annotated[
    str | None,
    Option(
        "--objective",
        metavar="NAME",
        help="The goal: the earliest finish (makespan, the default), the least cost (cost), the "
        "fewest days past the targets (tardiness), or the least delay of all projects together "
        "(total-project-delay, the default for a portfolio).",
    ),
]
CostName = Annotated[
    str | None,
    Option(metavar="NAME", help="Spend least of this budget, if the plan has several."),
]
PeriodCost = Annotated[
    str | None,
    Option(
        metavar="X",
        help="Find the least cost, when each working day costs this much, or each unit or period"
        " if there are no days.",
    ),
]
StartDate = Annotated[
    str | None,
    Option(
        metavar="DATE",
        help="The first day, as 2027-03-01, or its time. Without it, times count from 0.",
    ),
]
Workdays = Annotated[
    str | None,
    Option(metavar="DAYS", help="The working days, as Mon-Sat or Mon,Wed. Default: Mon-Fri."),
]
Holidays = Annotated[
    list[str] | None,
    Option(
        metavar="DATES",
        help="Days off: dates, ranges as FIRST..LAST, or a file with one on each line.",
    ),
]
FinishBy = Annotated[
    str | None,
    Option(
        metavar="DATE",
        help="The last day for every task, or a number of the plan's days or other units.",
    ),
]
NoResources = Annotated[
    bool,
    Option(
        "--no-resources",
        help="Ignore the limits of all resources. A cost is still counted. A spreadsheet's "
        "resources are left out of the outputs too.",
    ),
]
Outputs = Annotated[
    list[Path] | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write the plan with its dates as .plan.json or .xlsx, for a tool as .xml or .xer, "
        "the schedule as .json or .csv, or its chart as .png, .svg, .pdf or .html. "
        "May be repeated.",
    ),
]
WriteBack = Annotated[
    Path | None,
    Option(
        metavar="FOLDER",
        help="Write each FILE into this folder with its new dates: a tool's file for its tool, and "
        "any other plan as a workbook.",
    ),
]
AsJson = Annotated[bool, Option("--json", help="Print JSON instead of text.")]
MaxSchedules = Annotated[int | None, Option(metavar="N", help="Stop after generating N schedules.")]
Workers = Annotated[int | None, Option(metavar="N", help="The cores to use. Default: all.")]
Seed = Annotated[int, Option(metavar="N", help="Another number gives other random choices.")]
BackendName = Annotated[
    Library | None, Option("--backend", help="The modelling library. Default: cpsat.")
]
FormName = Annotated[Form, Option("--form", help="The form of the exact model.")]
Solver = Annotated[
    str | None, Option(metavar="NAME", help="A solver that CPMpy finds installed, such as highs.")
]
Settings = Annotated[
    list[str] | None,
    Option(
        "--set", metavar="NAME=VALUE", help="Change a parameter of the method. May be repeated."
    ),
]
WarmStartFile = Annotated[
    Path | None,
    Option(
        "--warm-start",
        metavar="FILE",
        help="Start from a saved schedule. It is repaired if the plan has changed.",
    ),
]
Now = Annotated[
    str | None,
    Option(
        metavar="DATE",
        help="Today, as a date or a number of the plan's days or other unit. What has started by "
        "then stays, whether a saved schedule or a sheet's progress says so. Nothing else starts "
        "before it.",
    ),
]


def settings(
    assignments: list[str] | None, usage: str = "--set takes NAME=VALUE"
) -> dict[str, str]:
    for assignment in assignments or ():
        if "=" not in assignment:
            raise InputError(f'{usage}, not "{assignment}"')
    return dict(assignment.split("=", 1) for assignment in assignments or ())


@dataclass
class Inputs:
    """The files that a command reads, so that it can refuse to write over any of them."""

    files: Files
    resources: Resources = None
    columns: Columns = None
    project: ProjectName = None
    capacities: Capacities = None
    over_capacity: OverCapacity = None
    objective: ObjectiveName = None
    cost: CostName = None
    period_cost: PeriodCost = None
    start_date: StartDate = None
    workdays: Workdays = None
    holidays: Holidays = None
    hours_per_day: HoursPerDay = None
    finish_by: FinishBy = None
    no_resources: NoResources = False

    def __post_init__(self) -> None:
        self.paths: list[Path] = []

    @property
    def file(self) -> str:
        """What to call the files in a message."""
        return " ".join(map(str, self.files))

    def options(self) -> "Options":
        from mrcpsp_cp.formats.calendars import day_or_length, parse_date, parse_holidays
        from mrcpsp_cp.formats.options import Options
        from mrcpsp_cp.plans.cells.notation import parse_amount
        from mrcpsp_cp.plans.goal import Goal

        with located("--start-date"):
            first = parse_date(self.start_date) if self.start_date else None
            moment = day_or_length(self.start_date) if self.start_date else None
        with located("--workdays"):
            workdays = parse_weekdays(self.workdays) if self.workdays else None
        with located("--holidays"):
            holidays = parse_holidays(self.holidays or ())
        with located("--period-cost"):
            overhead = None if self.period_cost is None else parse_amount(self.period_cost)
        columns = settings(self.columns, "--column takes FIELD=TITLE")
        with located("--capacity"):
            limits = (assignment.rpartition("=") for assignment in self.capacities or ())
            capacities = {name.strip(): _capacity(name, amount) for name, _, amount in limits}
        objective: Any = self.objective or None
        return Options(
            resources=self.resources,
            calendar=Calendar(first, workdays or Calendar.weekdays, holidays) if first else None,
            workdays=workdays,
            holidays=holidays,
            start=moment if isinstance(moment, datetime) else None,
            goal=Goal(objective, self.cost, overhead, no_resources=self.no_resources),
            finish_by=self.finish_by,
            columns=columns,
            hours_per_day=self.hours_per_day,
            project=self.project,
            over_capacity=self.over_capacity,
            capacities=capacities,
        )

    def read(self, saved: "Path | InputFile | None" = None, now: str | None = None) -> Instance:
        """The instance. A saved schedule supplies the calendar, objective and status not given.

        An empty `now` leaves the status to the table, whose progress may be newer than the result.
        """
        from mrcpsp_cp.formats.files import read_file
        from mrcpsp_cp.formats.loading import load
        from mrcpsp_cp.formats.schedules import whole_schedule

        file = read_file(saved) if isinstance(saved, Path) else saved
        options = replace(self.options(), now=now)
        if file and (earlier := whole_schedule(file)):
            options = earlier.completing(options)
        instance, companions = load(self.files, options)
        self._protect([file and Path(file.name), *companions])
        return instance.with_provenance(
            notes=tuple(map(in_the_terminal, instance.provenance.notes)),
            warnings=tuple(map(in_the_terminal, instance.provenance.warnings)),
        )

    def take_schedule(self) -> Path:
        """The last of the files. If it is the only one, it is a saved plan with its dates."""
        from mrcpsp_cp.formats.files import read_file
        from mrcpsp_cp.formats.schedules import whole_schedule

        if self.files[1:]:
            return self.files.pop()
        if whole_schedule(read_file(self.files[0])) is None:
            raise InputError("it has no saved schedule. Name one after it", place=self.file)
        return self.files[0]

    def _protect(self, others: list[Any]) -> None:
        named = [*self.files, *others, *map(Path, self.holidays or ())]
        self.paths = [path for path in named if isinstance(path, Path)]


def _capacity(name: str, amount: str) -> Decimal:
    from mrcpsp_cp.plans.cells.notation import Notation

    if not name.strip():
        raise InputError(f'it takes NAME=N, such as Crane=2, and not "{amount}"')
    return Notation((), None).share(amount.strip())


def reading_a_plan(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the fields of `Inputs` as its options, in place of its first parameter."""
    file, *shared = signature(Inputs).parameters.values()
    _, *specific = signature(command).parameters.values()

    @wraps(command)
    def run(**given: Any) -> None:
        command(Inputs(*(given.pop(field.name) for field in (file, *shared))), **given)

    run.__signature__ = Signature([file, *specific, *shared])  # type: ignore[attr-defined]
    return run


def reading_a_plan_if_given(command: Callable[..., None]) -> Callable[..., None]:
    """The same, but the files may be None."""
    run = reading_a_plan(command)
    file, *others = signature(run).parameters.values()
    optional = file.replace(annotation=OptionalFiles, default=None)
    run.__signature__ = Signature([optional, *others])  # type: ignore[attr-defined]
    return run


def require_outputs(outputs: list[Path], suffixes: tuple[str, ...], inputs: list[Path]) -> None:
    from mrcpsp_cp.formats.files import require_writable
    from mrcpsp_cp.formats.tables.loading import require_own_name
    from mrcpsp_cp.formats.tools.recognition import TOOL_SUFFIXES, require_mpxj
    from mrcpsp_cp.report.saving import require_suffix

    for path in outputs:
        require_writable(path, inputs)
        require_own_name(path)
        if require_suffix(path, suffixes) in TOOL_SUFFIXES:
            require_mpxj(str(path))


def time_now(text: str | None, instance: Instance) -> int | None:
    from mrcpsp_cp.search.warm_start import period_of

    with located("--now"):
        return period_of(text and text.strip(), instance)
