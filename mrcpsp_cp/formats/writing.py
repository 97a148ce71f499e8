"""Writes an instance in the format that an extension names, or refuses to lose part of it."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from mrcpsp_cp.formats.benchmarks.psplib_writer import format_psplib
from mrcpsp_cp.formats.files import require_writable, write_output, writing
from mrcpsp_cp.formats.tables.loading import plans_that_would_take, require_own_name
from mrcpsp_cp.formats.tables.round_trip import require_tabular
from mrcpsp_cp.formats.tables.sheets import format_delimited, format_workbook
from mrcpsp_cp.formats.tables.writer import resource_rows, task_rows
from mrcpsp_cp.problem import InputError, Instance, Unit
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.variants.junctions import without_junctions

INSTANCE_SUFFIXES = (".json", ".mm", ".sm", ".csv", ".tsv", ".xlsx")


def write(
    instance: Instance, path: str | PathLike[str], *, keep: Sequence[Path] = ()
) -> list[Path]:
    """Write an instance.

    Args:
        instance: What to write.
        path: Ends in `.json`, `.mm`, `.csv`, `.tsv` or `.xlsx`.
        keep: Files that must not be written over.

    Returns:
        The files written. `site.csv` has its resources in `site.resources.csv`, and so for TSV.

    Raises:
        InputError: If the format cannot hold all of the instance.
    """
    require_own_name(Path(path))
    with writing(Path(path)), located(str(path)):
        files = _files(without_junctions(instance), Path(path))
    for file in files:
        require_writable(file, keep)
    return [write_output(file, content) for file, content in files.items()]


def _files(instance: Instance, path: Path) -> dict[Path, str | bytes]:
    suffix = path.suffix.lower()
    if suffix not in INSTANCE_SUFFIXES:
        raise InputError(f"a plan is written as one of {', '.join(INSTANCE_SUFFIXES)}")
    if suffix == ".json":
        from mrcpsp_cp.formats.json.instances import format_instance_json

        return {path: format_instance_json(instance)}
    if suffix in (".mm", ".sm"):
        return {path: format_psplib(instance)}

    require_tabular(instance)
    tables = {"Tasks": task_rows(instance), "Resources": resource_rows(instance)}
    if suffix == ".xlsx":
        return {path: format_workbook(tables)}
    tasks, resources = (
        format_delimited(t, "\t" if suffix == ".tsv" else ",") for t in tables.values()
    )
    beside = path.with_name(f"{path.stem}.resources{suffix}")
    for other in plans_that_would_take(beside):
        if other.name != path.name:
            raise InputError(
                f"its resources would go into {beside.name}, which {other.name} would then read "
                "as its own. Choose another name"
            )
    return {path: tasks, beside: resources}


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
