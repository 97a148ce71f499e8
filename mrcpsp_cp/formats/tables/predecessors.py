"""Predecessors as MS Project writes them: `A`, `3FS+2`, `B SS-1 day`; and `A FS+1..4`."""

import re
from collections import defaultdict
from collections.abc import Sequence

from mrcpsp_cp.formats.tables.cells import DAY_UNIT
from mrcpsp_cp.formats.tables.table import key
from mrcpsp_cp.problem import InputError, Link, LinkType
from mrcpsp_cp.problem.errors import suggestion

_SIGN = r"[+\-\u2212\u2013]"
_NUMBER = r"\s*[0-9]{1,9}"
_UNIT = rf"(?:\.0+)?(?:{DAY_UNIT})?"
_LAG = rf"(?P<lag>{_SIGN}{_NUMBER}){_UNIT}"
_MOST = rf"(?:\s*(?:\.\.\.?|\u2026)\s*(?P<most>{_SIGN}?{_NUMBER}){_UNIT})?"
_TYPED = re.compile(rf"(?P<id>.+?)\s*(?P<type>FS|SS|FF|SF)\s*(?:{_LAG})?{_MOST}", re.IGNORECASE)
# Without a type only a plus sign starts a lag, since "T-1" is more likely a mistyped id.
_UNTYPED = re.compile(rf"(?P<id>.+?)\s*(?P<type>)(?=\+){_LAG}{_MOST}", re.IGNORECASE)
_NOTHING = {"-", "\u2013", "\u2014", "none", "n/a"}
_MOST_SUGGESTIONS = 20


def _loose(id: str) -> str:
    return re.sub(r"^(\d+)\.0+$", r"\1", key(id))


def _periods(text: str | None) -> int | None:
    return None if text is None else int(re.sub(r"[\u2212\u2013]", "-", "".join(text.split())))


class Directory:
    """Finds tasks by id: in their own project first, and elsewhere as `project:id` or if unique."""

    def __init__(self, tasks: Sequence[tuple[str, str]]) -> None:
        """`tasks` holds each task's project and id."""
        self._tasks, self._misses = tasks, 0
        self._exact: dict[str, list[int]] = defaultdict(list)
        self._loose: dict[str, list[int]] = defaultdict(list)
        for j, (project, id) in enumerate(tasks):
            for name in (id, f"{project}:{id}"):
                self._exact[name].append(j)
                self._loose[_loose(name)].append(j)

    def find(self, name: str, project: str | None) -> int | None:
        for found in (self._exact.get(name, []), self._loose.get(_loose(name), [])):
            own = [j for j in found if self._tasks[j][0] == project]
            if len(own or found) > 1:
                both = " or ".join(f'"{":".join(self._tasks[j])}"' for j in (own or found)[:2])
                raise InputError(f'several tasks are called "{name}". Write {both}')
            if found:
                return (own or found)[0]
        return None

    def unknown(self, name: str) -> str:
        self._misses += 1  # a suggestion reads every id, so a file of misses would take minutes
        ids = (id for _, id in self._tasks if self._misses <= _MOST_SUGGESTIONS)
        return f'no task is called "{name}".{suggestion(name, ids)}'

    def links(self, text: str, successor: int) -> list[Link]:
        """The links in a cell, which commas, semicolons or line breaks separate."""
        project = self._tasks[successor][0]
        whole = self.find(text, project)
        if whole is not None:
            return [Link(whole, successor)]
        links: list[Link] = []
        faults: list[str] = []
        for part in filter(None, map(str.strip, re.split(r"[,;\n]", text))):
            try:
                links += self._link(part[:300], successor, project)
            except InputError as error:
                faults += error.problems
        if faults:
            raise InputError(*faults)
        return links

    def _link(self, text: str, successor: int, project: str) -> list[Link]:
        if (whole := self.find(text, project)) is not None:
            return [Link(whole, successor)]
        if text.lower() in _NOTHING:
            return []
        matches = [match for form in (_TYPED, _UNTYPED) if (match := form.fullmatch(text))]
        for match in matches:
            if (predecessor := self.find(match["id"], project)) is not None:
                lag, most = _periods(match["lag"]) or 0, _periods(match["most"])
                if most is not None and most < lag:
                    raise InputError(f'the lag in "{text}" cannot be from {lag} to {most}')
                kind = LinkType(match["type"].upper() or "FS")
                return [Link(predecessor, successor, kind, lag, most)]
        if not matches and re.search(r"(FS|SS|FF|SF)\s*[-+.\d]", text, re.IGNORECASE):
            raise InputError(
                f'the lag in "{text}" must be a whole number of days, as in FS+2, or a range, '
                "as in FS+1..4"
            )
        raise InputError(self.unknown(matches[0]["id"] if matches else text))
