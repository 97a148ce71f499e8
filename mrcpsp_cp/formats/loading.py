"""The one path from files and options to a plan, and from that to an instance."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from mrcpsp_cp.formats.calendars import day_or_length, parse_time
from mrcpsp_cp.formats.files import Source, read_file, stem_of
from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.formats.recognising import Parsed, parse
from mrcpsp_cp.plans.capacities import set_capacities, with_capacities
from mrcpsp_cp.plans.conversion.instance import converted, silently_converted
from mrcpsp_cp.plans.excess import within_capacity
from mrcpsp_cp.plans.lifting import exact_plan_of
from mrcpsp_cp.plans.origin import origin_of, original_of
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.portfolio.merging import portfolio_of
from mrcpsp_cp.plans.portfolio.sharing import take_as_shared
from mrcpsp_cp.plans.remarks import collected, warn
from mrcpsp_cp.plans.settings import (
    first_day,
    set_days_off,
    set_first_day,
    set_workdays,
    time_typed,
    with_progress_up_to,
)
from mrcpsp_cp.problem import InputError, Instance
from mrcpsp_cp.problem.errors import located, of_the_setting
from mrcpsp_cp.problem.message import Message
from mrcpsp_cp.problem.ways_out import Way


class Loaded(NamedTuple):
    """An instance, and the other files that were read for it."""

    instance: Instance
    companions: list[Source]


def load(sources: Source | Sequence[Source], options: Options | None = None) -> Loaded:
    sources = sources if isinstance(sources, Sequence) else [sources]
    options = options or Options()
    content, companions, was_saved = load_content(sources, options)
    if isinstance(content, Instance):
        return Loaded(content, companions)
    with located(
        str(sources[0]) if was_saved and not content.place.startswith(str(sources[0])) else ""
    ):
        with of_the_setting("now"):
            now = [time_typed(content, options.now)] if options.now else []
        instance = converted(content, [*options.starts, *now])
    if content.goal.no_resources and not options.goal.no_resources:
        with collected() as remarks:
            warn("its goal is to ignore the limits of all resources", place=sources[0])
        instance = instance.with_provenance(
            warnings=(*instance.provenance.warnings, *remarks.warnings)
        )
    if was_saved and (origin := origin_of(instance)):
        instance = instance.with_provenance(origin=replace(origin, has_own_days=True))
    return Loaded(instance, companions)


def load_content(sources: Sequence[Source], options: Options) -> Parsed:
    """What the files hold, as the options change it. Several files are one portfolio."""
    if sources[1:]:
        parsed = [_one_of_several(source, options) for source in sources]
        plan = portfolio_of([plan for plan, _ in parsed], settled=list(options.capacities))
        _set_limits_and_goal(plan, options)
        return Parsed(plan, [file for _, companions in parsed for file in companions])
    one = _one(sources[0], options, is_alone=True)
    if isinstance(one.content, Plan):
        _set_limits_and_goal(one.content, options)
    else:
        return one._replace(content=_with_limits_and_goal(one.content, sources[0], options))
    return one


def _one(source: Source, options: Options, *, is_alone: bool) -> Parsed:
    with collected() as remarks:
        parsed = parse(read_file(source), source, options, is_alone=is_alone)
        content = parsed.content
        if (options.workdays or options.holidays) and not (options.calendar or parsed.was_saved):
            cause = "workdays and holidays need the plan's first day"
            raise InputError(cause, place=source, way=Way.GIVE_A_FIRST_DAY)
        if parsed.was_saved and isinstance(content, Plan):
            with located(str(source)):
                content = _at_the_time_given(content, options, may_move=is_alone)
    warnings = tuple(dict.fromkeys(remarks.warnings))
    if isinstance(content, Instance):
        instance = content.with_provenance(notes=tuple(remarks.notes), warnings=warnings)
        return parsed._replace(content=_named_and_dated(instance, source, options))
    if options.start and not content.file and (is_alone or not parsed.was_saved):
        content.start = options.start
    if not parsed.was_saved:
        content.name = content.name or stem_of(source.name)
        content.take_as_read()
        if content.file and options.holidays:
            set_days_off(content, options.holidays)
    content.notes += remarks.notes
    content.warnings += [warning for warning in warnings if warning not in content.warnings]
    return parsed._replace(content=content)


def _named_and_dated(instance: Instance, source: Source, options: Options) -> Instance:
    if instance.name and (instance.calendar or not options.days):
        return instance
    with located(str(source)):
        name = instance.name or stem_of(source.name)
        return replace(instance, name=name, calendar=instance.calendar or options.days)


def _one_of_several(source: Source, options: Options) -> tuple[Plan, list[Source]]:
    content, companions, _ = _one(source, options, is_alone=False)
    with collected() as remarks:
        plan = content if isinstance(content, Plan) else _lifted(content, source)
        original = original_of(silently_converted(plan)) if plan.file else None
        if original and original.differing:
            warn(original.agreement, place=source)
    plan.name = stem_of(source.name)
    plan.notes = [Message(note, plan.name) for note in plan.notes]
    plan.warnings += remarks.warnings
    return plan, companions


def _lifted(instance: Instance, source: Source) -> Plan:
    with located(str(source)):
        return replace(exact_plan_of(instance), place=str(source))


def _at_the_time_given(plan: Plan, options: Options, *, may_move: bool) -> Plan:
    """A saved plan with the first day, week, holidays and status date that the options give.

    In a portfolio a first day is only for the plans that have none.
    """
    if options.days and not plan.is_dated:
        set_first_day(plan, options.days.start)
        set_workdays(plan, options.days.weekdays)
        set_days_off(plan, options.days.holidays)
    if may_move and options.calendar and options.calendar.start != first_day(plan):
        set_first_day(plan, options.calendar.start)
    if options.workdays:
        set_workdays(plan, options.workdays)
    if options.holidays:
        set_days_off(plan, options.holidays)
    if options.now and any(task.progress for task in plan.tasks):
        with of_the_setting("now"):
            plan = with_progress_up_to(plan, time_typed(plan, options.now))
        if plan.status_as_given is not None:
            plan.status_as_given = options.now
    return plan


def _set_limits_and_goal(plan: Plan, options: Options) -> None:
    if options.capacities:  # they are not written back into a tool's file
        plan.is_edited = plan.differs_from_its_file()
        set_capacities(plan, options.capacities)
        plan.take_as_read()
        take_as_shared(plan, options.capacities)
    plan.over_capacity = options.remedy or plan.over_capacity
    own = plan.goal if plan.goal.aim else plan.goal.over(options.earlier_goal)
    plan.goal = options.goal.over(own)
    if options.finish_by is not None:
        with of_the_setting("finish_by"):
            last = day_or_length(options.finish_by) if options.finish_by else None
        plan.goal = replace(plan.goal, finish_by=last)
        plan.parts = [replace(p, goal=replace(p.goal, finish_by=last)) for p in plan.parts]


def _with_limits_and_goal(instance: Instance, source: Source, options: Options) -> Instance:
    with collected() as remarks:
        if options.capacities:
            instance = with_capacities(instance, options.capacities)
        instance = within_capacity(instance, options.remedy).instance
    instance = instance.with_provenance(warnings=(*instance.provenance.warnings, *remarks.warnings))
    last = None
    if options.finish_by:
        with of_the_setting("finish_by"):
            last = parse_time(options.finish_by, instance.calendar, finishing=True)
    with located(str(source)):
        return options.goal.over(options.earlier_goal).applied_to(instance, last)
