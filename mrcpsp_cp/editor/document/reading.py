"""Reads a source as a plan that is ready to be edited, and keeps what the reader said of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import count
from typing import Annotated, Any

from pydantic import BaseModel, Field

from mrcpsp_cp.choices import Excess
from mrcpsp_cp.editor.document.source import Source
from mrcpsp_cp.formats.loading import load_content
from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.formats.tables.tasks import TASKS
from mrcpsp_cp.plans.capacities import levelled_resources
from mrcpsp_cp.plans.conversion.instance import silently_converted
from mrcpsp_cp.plans.differences import differences
from mrcpsp_cp.plans.lifting import plan_of
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import Losses, Remarks, collected, listed
from mrcpsp_cp.plans.tree import in_outline_order, require_whole, with_sections_as_groups
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.problem import Calendar, InputError, Instance
from mrcpsp_cp.problem.message import Message


class Reading(BaseModel, frozen=True, extra="forbid"):
    """The options of `read` that are about the file."""

    columns: dict[str, str] = {}
    project: str | None = None
    start_date: date | None = None
    workdays: tuple[int, ...] = (0, 1, 2, 3, 4)
    holidays: tuple[date, ...] = ()
    hours_per_day: float | None = None
    now: str | None = None
    capacities: dict[str, Annotated[Decimal, Field(ge=0)]] = {}
    over_capacity: Excess | None = None

    @property
    def calendar(self) -> Calendar | None:
        if self.start_date is None:
            return None
        return Calendar(self.start_date, self.workdays, self.holidays)


@dataclass
class Account:
    """The options that a source was read with, the reader's remarks, and why it failed, if so."""

    reading: Reading
    remarks: Remarks = field(default_factory=Remarks)
    problems: Sequence[str] = ()
    number: int = field(default_factory=count(1).__next__)

    @property
    def has_choices(self) -> bool:
        """Whether there are columns or projects to choose from, so another reading could help."""
        return bool(self.remarks.columns or self.remarks.projects)

    def choices(self) -> dict[str, Any]:
        """The options in use, and the columns, fields and projects that can be chosen."""
        return {
            "options": self.reading.model_dump(mode="json"),
            "columns": list(self.remarks.columns.items()),
            "fields": list(TASKS.synonyms),
            "projects": list(self.remarks.projects.items()),
        }


def read_source(source: Source, reading: Reading) -> tuple[Plan, Account]:
    """The plan in a source, and an account of reading it. If that fails, the plan is empty."""
    if not source.files:
        return Plan(name="New plan", units=Units(reading.calendar, is_named=True)), Account(reading)
    with collected() as remarks:
        try:
            plan = _plan_in(source, reading)
        except InputError as error:
            return Plan(name=source.name), Account(reading, remarks, error.in_brief)
    return plan, Account(reading, remarks)


def _plan_in(source: Source, reading: Reading) -> Plan:
    options = Options(
        resources=source.file(source.resources) if source.resources else None,
        calendar=reading.calendar,
        workdays=None if reading.workdays == Reading().workdays else reading.workdays,
        holidays=reading.holidays,
        columns=reading.columns,
        hours_per_day=reading.hours_per_day,
        project=reading.project,
        over_capacity=reading.over_capacity,
        capacities=reading.capacities,
        now=reading.now,
        takes_a_schedule=source.has_edits,
    )
    content = load_content([source.file(source.name)], options).content
    plan = content if isinstance(content, Plan) else _lifted(content, source.name)
    require_whole(plan)
    plan.is_edited = plan.differs_from_its_file()
    # From now on, asking for more than there is must be a conflict, and not lift the limit.
    levelled = {resource.key for resource in levelled_resources(plan, Losses())}
    for resource in plan.resources:
        resource.is_capacity_meant |= resource.key in levelled
    plan.tasks = in_outline_order(with_sections_as_groups(plan.tasks))
    plan.units = replace(plan.units, is_named=True)  # as the cells call them
    plan.take_as_read()
    return plan


def _lifted(instance: Instance, file: str) -> Plan:
    plan = plan_of(instance)
    plan.place = file
    if changed := differences(instance, silently_converted(plan)):
        doubt = f"this is an instance in periods, and as a plan it differs in {listed(changed)}"
        plan.warnings.append(Message(doubt, file))
    return plan
