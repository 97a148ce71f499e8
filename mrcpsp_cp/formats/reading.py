"""Reads an instance in whichever format its content shows."""

import re
from dataclasses import replace
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from mrcpsp_cp.formats.files import Source, decode, read_bytes
from mrcpsp_cp.formats.mista import is_mista, parse_mista
from mrcpsp_cp.formats.mplib import is_mplib, parse_mplib
from mrcpsp_cp.formats.patterson import parse_patterson
from mrcpsp_cp.formats.progen_max import is_progen_max, parse_progen_max
from mrcpsp_cp.formats.psplib import is_psplib, parse_psplib
from mrcpsp_cp.formats.tables.plan import parse_plan
from mrcpsp_cp.formats.tables.resources import RESOURCES
from mrcpsp_cp.formats.tables.sheets import is_workbook
from mrcpsp_cp.formats.tables.table import find_sheet, sheets_of
from mrcpsp_cp.formats.tables.tasks import TASKS
from mrcpsp_cp.problem import Calendar, InputError, Instance, Objective
from mrcpsp_cp.problem.choices import choose
from mrcpsp_cp.problem.errors import located


class Loaded(NamedTuple):
    """An instance, and the other files that were read for it."""

    instance: Instance
    companions: list[Source]


class Aim(NamedTuple):
    """What to minimise. Whatever is None stays as the file has it."""

    objective: Objective | str | None = None
    cost: str | None = None
    period_cost: Decimal | float | None = None

    def completed(self, earlier: "Aim") -> "Aim":
        """With what an earlier run had, unless this asks for another objective."""
        own = self.changes()
        if own and choose(Objective, own["objective"], "the objective") != earlier.objective:
            return self
        return earlier._replace(**own)

    def changes(self) -> dict[str, Any]:
        """The fields of `Instance` to replace."""
        changes = {name: value for name, value in self._asdict().items() if value not in (None, "")}
        if changes.keys() - {"objective"}:
            objective = changes.setdefault("objective", Objective.COST)
            if choose(Objective, objective, "the objective") is not Objective.COST:
                raise InputError(f"--cost and --period-cost are for the cost, not the {objective}")
        return changes


def read(
    path: str | PathLike[str],
    resources: str | PathLike[str] | None = None,
    *,
    calendar: Calendar | None = None,
    objective: Objective | str | None = None,
    cost: str | None = None,
    period_cost: Decimal | float | None = None,
) -> Instance:
    """Read PSPLIB, MMLIB, Patterson, MISTA, MPLIB, ProGen/max, our JSON, or a planner's tables.

    `resources` names the second table if it is not `resources.csv` beside the first, or a
    sheet of the same workbook. `cost` and `period_cost` imply the cost objective. Bad input
    raises `InputError`.
    """
    aim = Aim(objective, cost, period_cost)
    return load(Path(path), Path(resources) if resources else None, calendar, aim).instance


def load(
    source: Source,
    resources: Path | None = None,
    calendar: Calendar | None = None,
    aim: Aim | None = None,
) -> Loaded:
    data = read_bytes(source)
    loaded = None if is_workbook(data) else _load_text(data, source, calendar)
    if loaded and resources:
        raise InputError(f"{source}: this file lists its own resources. Leave out --resources")
    instance, companions = loaded or _load_tables(data, source, resources, calendar)
    changes = aim.changes() if aim else {}
    with located(str(source)):
        name = instance.name or Path(source.name).stem.encode(errors="replace").decode()
        instance = replace(instance, name=name, calendar=calendar or instance.calendar, **changes)
    return Loaded(instance, companions)


def _load_text(data: bytes, source: Source, calendar: Calendar | None) -> Loaded | None:
    """Any format but a table."""
    text = decode(data, str(source))
    if not text.strip():
        raise InputError(f"{source}: it is empty")
    if re.match(r'\s*(\{|\[\s*[{\[\]"\d])', text):
        from mrcpsp_cp.formats.instance_json import parse_instance_json

        return Loaded(parse_instance_json(text, str(source), calendar), [])
    loaded = _load_benchmark(text, source)
    return loaded and loaded._replace(instance=replace(loaded.instance, polish=False))


def _load_benchmark(text: str, source: Source) -> Loaded | None:
    if is_psplib(text):
        return Loaded(parse_psplib(text, str(source)), [])
    if is_progen_max(text):
        return Loaded(parse_progen_max(text, str(source)), [])
    if is_mplib(text):
        return Loaded(parse_mplib(text, str(source)), [])
    if is_mista(text):
        return Loaded(*parse_mista(text, source))
    if re.match(r"\s*-?\d+\s+-?\d+(\s+-?\d|\s*$)", text):
        return Loaded(parse_patterson(text, str(source)), [])
    return None


def _load_tables(
    data: bytes, source: Source, resources: Source | None, calendar: Calendar | None
) -> Loaded:
    sheets = sheets_of(data, str(source), TASKS)
    tasks = find_sheet(sheets, TASKS, str(source))
    if RESOURCES.fits(tasks) and not TASKS.fits(tasks):
        raise InputError(f"{source}: this is the table of resources. Name the table of tasks")
    if not TASKS.best_score(tasks):
        raise InputError(
            f"{source}: the format is not recognised. Expected PSPLIB, MMLIB, Patterson, MISTA, "
            'MPLIB, ProGen/max, JSON, or a table with the columns "id" and "duration"'
        )
    others = [
        sheet
        for sheet in sheets
        if sheet is not tasks
        and (RESOURCES.fits(sheet) or sheet.place.lower().endswith("resources"))
    ]
    resources = resources or (None if others else resources_beside(source))
    if resources:
        others = sheets_of(read_bytes(resources), str(resources), RESOURCES)
    sheet = find_sheet(others, RESOURCES, str(resources or source)) if others or resources else None
    return Loaded(parse_plan(tasks, sheet, calendar), [resources] if resources else [])


def resources_beside(source: Source) -> Source | None:
    """`plan.resources.csv` beside `plan.csv`, or else `resources.csv`, in any letter case."""
    path = Path(source.name.lower())
    try:
        folder: Any = source.parent
        files = {file.name.lower(): file for file in folder.iterdir()}
    except OSError:
        return None
    for stem in (f"{path.stem}.resources", "resources"):
        for suffix in (path.suffix, ".csv", ".tsv", ".xlsx"):
            if stem + suffix in files and stem + suffix != path.name:
                return files[stem + suffix]
    return None
