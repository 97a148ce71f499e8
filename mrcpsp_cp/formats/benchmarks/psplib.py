"""PSPLIB's `.mm` and `.sm` format, and MMLIB's dialect of it."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from mrcpsp_cp.formats.benchmarks.words import unknown_part, whole_number
from mrcpsp_cp.problem import (
    Activity,
    InputError,
    Instance,
    Link,
    Mode,
    Project,
    Resource,
    ResourceKind,
)
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit

_TITLES = {
    "PROJECT INFORMATION": r"PROJECT\s*INFORMATION",
    "PRECEDENCE RELATIONS": r"PRECEDENCE\s*RELATIONS",
    "REQUESTS/DURATIONS": r"REQUESTS\s*/\s*DURATIONS",
    "RESOURCE AVAILABILITIES": r"RESOURCE\s*AVAILABILITIES",
}
_LETTERS = {"R": "renewable", "N": "nonrenewable", "D": r"doubly\s+constrained"}
_KINDS_OF = {"R": [ResourceKind.RENEWABLE], "N": [ResourceKind.NONRENEWABLE]}
_KINDS_OF["D"] = _KINDS_OF["R"] + _KINDS_OF["N"]
_HEAD_ENTRY = re.compile(
    r"\s*(file\s+with\s+basedata|initial\s+value|projects|jobs\s*\(incl|horizon"
    rf"|-\s*({'|'.join(_LETTERS.values())}))[^:]*:",
    re.IGNORECASE,
)


class _Row(NamedTuple):
    place: str
    numbers: list[int]

    def fault(self, cause: str) -> InputError:
        return InputError(f"{cause}", place=self.place)


def is_psplib(text: str) -> bool:
    marks = r"^[ \t]*(jobs\s*\(incl|file\s+with\s+basedata|PRECEDENCE\s*RELATIONS)"
    return bool(re.search(marks, text[:5000], re.IGNORECASE | re.MULTILINE))


def parse_psplib(text: str, file: str) -> Instance:
    return _Parser(text, file).instance()


def _sections(text: str, file: str) -> dict[str, list[tuple[str, str]]]:
    """The rows under each title, with their places. Other sections and numbers are refused."""
    sections: dict[str, list[tuple[str, str]]] = {}
    rows = None  # of the section that is open
    unknown = None  # the first line since then that we cannot place
    for number, line in enumerate(io.StringIO(text), 1):
        place = f"{file}, line {number}"
        words = line.strip()
        if not words.strip("*-=") or words.startswith(("#", "%")):
            rows = None if words.startswith("*") else rows
        elif title := _title_of(words):
            if title in sections:
                raise InputError(f"this is a second {title} section", place=place)
            rows = sections[title] = []
            unknown = None
        elif rows is not None and not words[0].isalpha():
            rows.append((place, line))
        elif rows == [] and not re.search(r":\s*\d", words):
            continue  # the heads of its columns
        elif not sections and (_HEAD_ENTRY.match(words) or words.upper() == "RESOURCES"):
            unknown = None
        else:
            rows = None
            is_a_body = bool(unknown and sections)  # past the head, a remark has one line
            unknown = unknown or unknown_part(place, words)
            if is_a_body or re.search(r"\d", words):
                raise unknown
    return sections


def _title_of(line: str) -> str | None:
    if not line[0].isalpha():
        return None
    known = (t for t, pattern in _TITLES.items() if re.fullmatch(rf"{pattern}\W*", line, re.I))
    return next(known, None)


class _Parser:
    def __init__(self, text: str, file: str) -> None:
        self._text = text
        self._file = file
        self._sections = _sections(text, file)

    def instance(self) -> Instance:
        if self._declared("projects", "projects", Limit.PROJECTS, default=1) != 1:
            raise InputError("a PSPLIB file must hold exactly one project", place=self._file)
        count = self._declared(r"jobs\s*\(incl[^:\n]*", "jobs", Limit.ACTIVITIES)
        columns = [
            f"{letter}{k + 1}"
            for letter, kind in _LETTERS.items()
            for k in range(
                self._declared(rf"-\s*{kind}", f"{letter} resources", Limit.RESOURCES, 0)
            )
        ]
        jobs = self._jobs(count)
        links = tuple(self._links(jobs))
        resources, column_of = self._resources(columns)
        modes = self._modes(jobs, len(columns), column_of)
        activities = tuple(Activity(str(job), tuple(modes[job])) for job in jobs)
        release = self._release()
        with located(self._file):
            return Instance(activities, resources, links, (Project(release=release),))

    def _declared(self, pattern: str, what: str, limit: Limit, default: int | None = None) -> int:
        """A count from the head of the file."""
        found = re.search(rf"^[ \t]*{pattern}\s*:[ \t]*(\S*)", self._text[:5000], re.I | re.M)
        if found is None:
            if default is None:
                raise InputError(f"the head does not give the number of {what}", place=self._file)
            return default
        with located(self._place(found.start(1))):
            count = whole_number(found[1], f"the number of {what}")
            limit.enforce(count)
        return count

    def _place(self, offset: int) -> str:
        return f"{self._file}, line {self._text.count(chr(10), 0, offset) + 1}"

    def _rows(self, title: str) -> Iterator[_Row]:
        if title not in self._sections:
            raise InputError(
                f"there is no {title} section. Is the file cut short?", place=self._file
            )
        for place, line in self._sections[title]:
            if not line.endswith("\n"):
                raise InputError("the file ends within this row. Is it cut short?", place=place)
            with located(place):
                numbers = [whole_number(word, "each entry") for word in line.split()]
            yield _Row(place, numbers)

    def _release(self) -> int:
        if "PROJECT INFORMATION" not in self._sections:
            return 0
        rows = list(self._rows("PROJECT INFORMATION"))
        if rows[1:]:
            raise rows[1].fault("PROJECT INFORMATION has one row, and this is a second")
        return rows[0].numbers[2] if rows and len(rows[0].numbers) > 2 else 0

    def _jobs(self, count: int) -> dict[int, _Row]:
        jobs: dict[int, _Row] = {}
        for row in self._rows("PRECEDENCE RELATIONS"):
            if len(row.numbers) < 3:
                raise row.fault("expected a job, its number of modes and its number of successors")
            job, modes, successors, *listed = row.numbers
            if job in jobs:
                raise row.fault(f"job {job} is listed twice")
            if successors != len(listed):
                raise row.fault(
                    f"job {job} declares {successors} successors and lists {len(listed)}"
                )
            if not 1 <= modes <= Limit.MODES.most:
                raise row.fault(f"job {job} has {modes} modes; 1 to {Limit.MODES.most} are allowed")
            if len(jobs) == count:
                raise row.fault(f"there are more jobs than the {count} that the head declares")
            jobs[job] = row
        if len(jobs) < count:
            raise InputError(
                f"{len(jobs)} jobs are listed, but the head declares {count}",
                place=f"{self._file}, PRECEDENCE RELATIONS",
            )
        with located(self._file):
            Limit.ALL_MODES.enforce(sum(row.numbers[1] for row in jobs.values()))
        return jobs

    def _links(self, jobs: dict[int, _Row]) -> Iterator[Link]:
        index = {job: j for j, job in enumerate(jobs)}
        for job, row in jobs.items():
            for successor in row.numbers[3:]:
                if successor not in index:
                    raise row.fault(f"job {job} has an unknown successor, {successor}")
                yield Link(index[job], index[successor])

    def _resources(self, columns: list[str]) -> tuple[tuple[Resource, ...], list[int]]:
        """The resources and each one's column. A doubly constrained column gives two."""
        rows = list(self._rows("RESOURCE AVAILABILITIES"))
        capacities = [number for row in rows for number in row.numbers]
        if len(capacities) != len(columns):
            place = rows[0].place if rows else f"{self._file}, RESOURCE AVAILABILITIES"
            raise InputError(
                f"{len(capacities)} capacities are given, "
                f"but the head declares {len(columns)} resources",
                place=place,
            )
        pairs = [(c, kind) for c, name in enumerate(columns) for kind in _KINDS_OF[name[0]]]
        resources = tuple(Resource(columns[c], capacities[c], kind) for c, kind in pairs)
        return resources, [c for c, _ in pairs]

    def _modes(
        self, jobs: dict[int, _Row], columns: int, column_of: list[int]
    ) -> dict[int, list[Mode]]:
        modes: dict[int, list[Mode]] = {job: [] for job in jobs}
        job = None
        for row in self._rows("REQUESTS/DURATIONS"):
            if len(row.numbers) == columns + 3:
                job = row.numbers[0]
            elif len(row.numbers) != columns + 2 or job is None:
                raise row.fault(f"expected a job, a mode, a duration and {columns} demands")
            number, duration, *amounts = row.numbers[-columns - 2 :]
            if job not in jobs:
                raise row.fault(f"job {job} is not in PRECEDENCE RELATIONS")
            if number != len(modes[job]) + 1:
                raise row.fault(f"expected mode {len(modes[job]) + 1} of job {job}, not {number}")
            demands = {k: amounts[c] for k, c in enumerate(column_of) if amounts[c]}
            modes[job].append(Mode(duration, demands))
        for job, row in jobs.items():
            if len(modes[job]) != row.numbers[1]:
                raise row.fault(
                    f"job {job} declares {row.numbers[1]} modes, "
                    f"but REQUESTS/DURATIONS gives {len(modes[job])}"
                )
        return modes
