"""Writes a plan or an instance in the format that an extension names."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from mrcpsp_cp.formats.benchmarks.psplib_writer import format_psplib
from mrcpsp_cp.formats.files import PLAN_SUFFIX, require_writable, suffix_of, write_output, writing
from mrcpsp_cp.formats.streams import Writable, suffix_named, write_to
from mrcpsp_cp.formats.tables.loading import plans_that_would_take, require_own_name
from mrcpsp_cp.formats.tables.sheets import format_delimited
from mrcpsp_cp.formats.tables.writing.workbook import Tables
from mrcpsp_cp.plans.conversion.instance import silently_converted
from mrcpsp_cp.plans.lifting import exact_plan_of, plan_of, require_same
from mrcpsp_cp.plans.origin import origin_of
from mrcpsp_cp.plans.plan import Plan, instance_of
from mrcpsp_cp.plans.remarks import warn
from mrcpsp_cp.plans.values import tidied
from mrcpsp_cp.problem import InputError, Instance, Unit
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.variants.junctions import without_junctions

WRITTEN_SUFFIXES = (PLAN_SUFFIX, ".xlsx", ".csv", ".tsv", ".json", ".mm", ".sm")
_DELIMITERS = {".csv": ",", ".tsv": "\t"}


def write(
    instance: Plan | Instance,
    path: Writable,
    *,
    format: str | None = None,
    keep: Sequence[Path] = (),
) -> list[Path]:
    """Write a plan or an instance.

    Args:
        instance: What to write. An instance that was read from a plan is written as that plan,
            where the format holds plans.
        path: A file or an open stream. `NAME.plan.json` holds all of a plan, and `.xlsx` all that
            a table can say. `.json` and `.mm` hold an instance. `.csv` and `.tsv` hold a plan that
            has no dates and no goal of its own.
        format: Such as "xlsx", in place of the extension. A stream needs it.
        keep: Files that must not be written over.

    Returns:
        The files written. `site.csv` has its resources in `site.resources.csv`, and so for TSV.

    Raises:
        InputError: If the format would change the problem. A plan's workbook is always written,
            and a warning names whatever it lacks.
    """
    if not isinstance(path, str | PathLike):
        write_to(path, format, lambda name, suffix: _alone(instance, name, suffix))
        return []
    path = Path(path)
    suffix = suffix_named(format) or suffix_of(path.name)
    require_own_name(path)
    with writing(path), located(str(path)):
        if suffix in _DELIMITERS:
            files = _text_files(instance, path, suffix)
        else:
            files = {path: content_of_problem(instance, str(path), suffix)}
    for file in files:
        require_writable(file, keep)
    return [write_output(file, content) for file, content in files.items()]


def _alone(problem: Plan | Instance, name: str, suffix: str) -> str | bytes:
    if suffix in _DELIMITERS:
        raise InputError(f'a plan in {suffix} is two files. For a stream give format="xlsx"')
    return content_of_problem(problem, name, suffix)


def content_of_problem(problem: Plan | Instance, name: str, suffix: str) -> str | bytes:
    if suffix == PLAN_SUFFIX:
        from mrcpsp_cp.formats.json.plans import format_plan_json

        if plan := _own_plan(problem):
            return format_plan_json(tidied(plan))
        warn_if_of_a_plan(instance_of(problem), name)
        return format_plan_json(exact_plan_of(instance_of(problem), ".json"))
    if suffix == ".xlsx":
        return _workbook(problem, name)
    if suffix == ".json":
        from mrcpsp_cp.formats.json.instances import format_instance_json

        return format_instance_json(without_junctions(instance_of(problem)))
    if suffix in (".mm", ".sm"):
        return format_psplib(without_junctions(instance_of(problem)))
    raise InputError(f"a plan is written as one of {', '.join(WRITTEN_SUFFIXES)}")


def _own_plan(problem: Plan | Instance) -> Plan | None:
    """The plan itself, or that of an instance which no program has altered."""
    if isinstance(problem, Plan):
        return problem
    origin = origin_of(problem)
    is_unaltered = origin and origin.instance == problem
    return origin.plan if origin and is_unaltered and isinstance(origin.plan, Plan) else None


def warn_if_of_a_plan(instance: Instance, file: str) -> None:
    """For an instance that is written in place of the plan from which it was made."""
    if origin_of(instance):
        doubt = (
            "it is written from the instance, so it lacks the plan's own columns, outline and "
            "progress. Save the plan itself as .plan.json or .xlsx to keep them"
        )
        warn(doubt, place=file)


def _workbook(problem: Plan | Instance, name: str) -> bytes:
    if plan := _own_plan(problem):
        tables = Tables(plan)
        tables.warn_of_losses(name)
    else:
        assert isinstance(problem, Instance)
        tables = Tables(plan_of(problem))
        require_same(problem, tables.reopened, "tables", ".json")
        warn_if_of_a_plan(problem, name)
    return tables.workbook()


def _text_files(problem: Plan | Instance, path: Path, suffix: str) -> dict[Path, str | bytes]:
    """They have no sheet of settings, so a plan whose settings matter goes in as its instance."""
    plan = _own_plan(problem)
    instance = instance_of(problem)
    tables = Tables(replace(plan, dates={})) if plan else None
    try:
        if tables:
            require_same(silently_converted(tables.plan), tables.reopened_as_text, "tables")
    except InputError:
        tables = None
    if tables is None:
        tables = Tables(plan_of(instance))
        require_same(instance, tables.reopened_as_text, "text tables", ".xlsx or .json")
        warn_if_of_a_plan(instance, str(path))

    beside = path.with_name(f"{path.stem}.resources{suffix}")
    for other in plans_that_would_take(beside):
        if other.name != path.name:
            raise InputError(
                f"its resources would go into {beside.name}, which {other.name} would then read "
                "as its own. Choose another name"
            )
    files = {path: tables.sheets["Tasks"], beside: tables.sheets["Resources"]}
    return {file: format_delimited(rows, _DELIMITERS[suffix]) for file, rows in files.items()}


def without_names(instance: Instance) -> Instance:
    """The instance with numbers for its ids and PSPLIB's names for its resources."""
    activities = tuple(
        replace(
            a,
            id=str(j),
            name="",
            outline=(),
            modes=tuple(replace(mode, name="") for mode in a.modes),
        )
        for j, a in enumerate(instance.activities, 1)
    )
    resources = []
    counts = {"R": 0, "N": 0}
    for resource in instance.resources:
        letter = "R" if resource.renewable else "N"
        counts[letter] += 1
        resources.append(replace(resource, name=f"{letter}{counts[letter]}"))
    projects = tuple(replace(p, name=str(i)) for i, p in enumerate(instance.projects, 1))
    budget = instance.objective_function.budget
    cost = None if budget is None else resources[budget].name
    return replace(
        instance,
        activities=activities,
        resources=tuple(resources),
        projects=projects,
        cost=cost,
        unit=Unit(),
    )
