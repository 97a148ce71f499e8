"""The bounds and solution files of Ghent University's results site."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from mrcpsp_cp.formats.benchmarks.words import whole_number
from mrcpsp_cp.formats.files import InputFile, read_text
from mrcpsp_cp.formats.saved_schedule import Entry, SavedSchedule
from mrcpsp_cp.formats.tables.sheets import format_delimited, is_workbook
from mrcpsp_cp.problem import InputError, Instance, Objective
from mrcpsp_cp.problem.errors import located

_HEADER = ["ID", "Type", "Value", "Time", "Solution"]


def is_ghent_solutions(file: InputFile) -> bool:
    head = "" if is_workbook(file.data) else file.text[:20_000]
    return any(_is_header(row) for row in _rows(head))


def _rows(text: str) -> Iterator[list[str]]:
    for line in text.split("\n"):
        yield [cell.strip(' "') for cell in re.split(r"[;,\t]", line)]


def _is_header(row: list[str]) -> bool:
    return [cell.lower() for cell in row[:4]] == [cell.lower() for cell in _HEADER[:4]]


def read_solutions(path: Path) -> list[tuple[int, int, list[int]]]:
    """Each schedule's ID, its makespan, and its modes followed by its starts."""
    solutions = []
    in_body = False
    for number, row in enumerate(_rows(read_text(path)), 1):
        if in_body and any(row[4:]) and not row[0].startswith("# "):
            with located(f"{path}, row {number}"):
                numbers = [whole_number(cell, "each mode and start") for cell in row[4:] if cell]
                solutions.append(
                    (whole_number(row[0], "the ID"), whole_number(row[2], "the value"), numbers)
                )
        in_body = in_body or _is_header(row)
    return solutions


def saved_solution(instance: Instance, value: int, numbers: list[int]) -> SavedSchedule:
    count = len(instance.activities)
    if len(numbers) != 2 * count - 2:
        raise InputError(
            f"expected {count - 2} modes and {count} starts for {instance.name}, "
            f"not {len(numbers)} numbers"
        )
    modes = [1, *numbers[: count - 2], 1]
    starts = numbers[count - 2 :]
    placed = zip(instance.activities, modes, starts, strict=True)
    return SavedSchedule(
        tuple(Entry(None, a.id, m, t) for a, m, t in placed), value, Objective.MAKESPAN
    )


def format_solutions(results: Mapping[int, Mapping[str, Any]], notes: Mapping[str, str]) -> bytes:
    """Result documents by ID, under `# title;text` lines. Times are in milliseconds."""
    rows: list[Sequence[object]] = [[f"# {title}", text] for title, text in notes.items()]
    rows.append(_HEADER)
    for id, result in sorted(results.items()):
        activities = result["activities"]
        kind = "optimal" if result["status"] == "optimal" else "heuristic"
        lead = [id, kind, result["value"], round(1000 * result["runtime"])]
        rows.append(lead + [a["mode"] for a in activities[1:-1]] + [a["start"] for a in activities])
    return format_delimited(rows, ";")
