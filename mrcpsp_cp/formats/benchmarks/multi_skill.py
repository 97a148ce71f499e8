"""MSPSP's MiniZinc data and MSLIB's modules. Skills are S1 and so on, and people P1."""

import re
from collections.abc import Sequence

from mrcpsp_cp.formats.benchmarks.words import Words, unknown_part, whole_number
from mrcpsp_cp.problem import Activity, InputError, Instance, Link, Mode, Resource
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit

Matrix = Sequence[Sequence[int]]

_MODULE = re.compile(r"\\\*\s*([^*\n]*?)\s*(?:\*\\|$)", re.MULTILINE)
_COMMENT = re.compile(r"%.*|/\*[\s\S]*?\*/")
_TRUTHS = {"true": "1", "false": "0"}
_MSPSP_DATA = {"nActs", "dur", "nSkills", "sreq", "nResources", "mastery", "pred", "succ"}
_MSPSP_DERIVED = {"mint", "nPrecs", "nUnrels", "unpred", "unsucc"}
_MSPSP_DERIVED |= {"USEFUL_RES", "POTENTIAL_ACT"}
_MSLIB_MODULES = {
    "project module",
    "workforce module",
    "skill requirements module",
    # These belong to other problems on the same network, and every file has them.
    "workforce module with skill levels",
    "skill level requirements module",
    "common resource usage module",
    "cost module",
    "rework module",
}


def is_mspsp(text: str) -> bool:
    return re.search(r"^\s*(nActs|sreq|mastery)\s*=", text, re.MULTILINE) is not None


def is_mslib(text: str) -> bool:
    return re.search(r"\\\*\s*Project Module", text[:2000], re.IGNORECASE) is not None


def parse_mspsp(text: str, file: str) -> Instance:
    data = _MiniZincData(text, file)
    (count,) = data.numbers("nActs", 1)
    (skills,) = data.numbers("nSkills", 1)
    (people,) = data.numbers("nResources", 1)
    with located(file):
        Limit.ACTIVITIES.enforce(count)
        Limit.PEOPLE.enforce(people)
    before = data.numbers("pred")
    pairs = zip(before, data.numbers("succ", len(before)), strict=True)
    links = [Link(i - 1, j - 1) for i, j in pairs]
    if not all(0 <= end < count for link in links for end in (link.predecessor, link.successor)):
        raise InputError(f"pred and succ must name activities from 1 to {count}", place=file)
    needs = data.matrix("sreq", count, skills)
    return _instance(
        file, data.numbers("dur", count), links, needs, data.matrix("mastery", people, skills)
    )


class _MiniZincData:
    """Assignments to the names that we know, each once. Anything else is refused."""

    def __init__(self, text: str, file: str) -> None:
        text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
        self._file = file
        self._values: dict[str, tuple[str, str]] = {}  # by name: the place, and the text
        for statement in re.finditer(r"[^\s;][^;]*", text):
            place = _place(file, text, statement)
            name, _, value = map(str.strip, statement[0].partition("="))
            if name not in _MSPSP_DATA | _MSPSP_DERIVED:
                raise unknown_part(place, name.split("\n")[0].strip())
            if name in self._values:
                raise InputError(f"{name} is given a second time", place=place)
            self._values[name] = place, value

    def numbers(self, name: str, count: int | None = None) -> list[int]:
        if name not in self._values:
            raise InputError(f'it lacks "{name} = ...;"', place=self._file)
        place, value = self._values[name]
        with located(place):
            words = re.findall(r"[^\s,|\[\]]+", value)
            if count is not None and len(words) != count:
                raise InputError(f"{name} has {len(words):,} values, and not {count:,}")
            return [whole_number(_TRUTHS.get(word, word), f"a value of {name}") for word in words]

    def matrix(self, name: str, rows: int, columns: int) -> Matrix:
        numbers = self.numbers(name, rows * columns)
        return [numbers[r * columns : (r + 1) * columns] for r in range(rows)]


def parse_mslib(text: str, file: str) -> Instance:
    _require_known_modules(text, file)
    project = _module(text, file, "Project Module")
    count = project.number("the number of activities", limit=Limit.ACTIVITIES)
    people = project.number("the number of people", limit=Limit.PEOPLE)
    skills = project.number("the number of skills", limit=Limit.SKILLS)
    for unused in ("the number of levels", "the first deadline", "the second deadline"):
        project.number(unused)
    durations = []
    links = []
    for j in range(count):
        durations.append(project.number(f"the duration of activity {j + 1}"))
        links += project.links(j, count)
    project.require_end(f"the last of {count} activities")

    def matrix(title: str, rows: int) -> Matrix:
        words = _module(text, file, title)
        found = [
            [words.number(f"a value of the {title}") for _ in range(skills)] for _ in range(rows)
        ]
        words.require_end(f"the {rows} rows of the {title}")
        return found

    needs = matrix("Skill Requirements Module", count)
    return _instance(file, durations, links, needs, matrix("Workforce Module", people))


def _require_known_modules(text: str, file: str) -> None:
    """Each comes once, and holds only numbers."""
    seen = set()
    for match in re.finditer(r"^[ \t]*((\\\*|[^\W\d]).*)", text, re.MULTILINE):
        title = _MODULE.match(match[1])
        name = " ".join(title[1].casefold().split()) if title else ""
        if name not in _MSLIB_MODULES:
            raise unknown_part(_place(file, text, match), title[1] if title else match[1].strip())
        if name in seen:
            raise InputError(f"{_place(file, text, match)}: this is a second {name}")
        seen.add(name)


def _module(text: str, file: str, title: str) -> Words:
    titles = list(_MODULE.finditer(text))
    ends = [*(match.start() for match in titles[1:]), len(text)]
    for match, end in zip(titles, ends, strict=True):
        if match[1].casefold().split() == title.casefold().split():
            return Words("\n" * text.count("\n", 0, match.end()) + text[match.end() : end], file)
    raise InputError(f"it lacks its {title}", place=file)


def _place(file: str, text: str, match: re.Match[str]) -> str:
    line = text.count("\n", 0, match.start()) + 1
    return f"{file}, line {line}"


def _instance(
    file: str, durations: Sequence[int], links: Sequence[Link], needs: Matrix, mastery: Matrix
) -> Instance:
    def by_skill(row: Sequence[int]) -> dict[str, int]:
        return {f"S{s}": count for s, count in enumerate(row, 1) if count}

    activities = (
        Activity(str(j), (Mode(duration, skills=by_skill(row)),))
        for j, (duration, row) in enumerate(zip(durations, needs, strict=True), 1)
    )
    people = (Resource(f"P{p}", 1, skills=tuple(by_skill(row))) for p, row in enumerate(mastery, 1))
    with located(file):
        return Instance(tuple(activities), tuple(people), tuple(links))
