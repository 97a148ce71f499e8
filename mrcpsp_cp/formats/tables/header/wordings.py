"""Translates a header's titles into ours: from other languages, from Jira and from textbooks.

These titles cannot be listed as synonyms, since each takes its sense from its neighbours or from
its remark in brackets.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from mrcpsp_cp.formats.tables.header.language import language_of_titles
from mrcpsp_cp.plans.cells.spelling import bare, core, key, unit_in, words

ESTIMATES = "optimistic", "most likely", "pessimistic"

_JIRA_LINK = re.compile(r"(in|out)ward issue link \((blocks|blocker|gantt end to start)\)(\.\d+)?")
_JIRA_TITLES = {"summary": "name", "resolved": "actual finish", "issue id": "alias"}
_LONG_ESTIMATES = {
    "optimistic": r"optimistic|best case",
    "most likely": r"likely|probable|realistic",
    "pessimistic": r"pessimistic|worst case",
}
_SHORT_ESTIMATES = (
    ("min minimum low best shortest", "mode mid middle mostlikely ml likely typical nominal m",
     "max maximum high worst longest"),
    ("a o to opt", "m tm ml mostlikely", "b p tp pess pes"),
)  # fmt: skip
_SHORT_CRASHING = {
    "duration": "nt tn",
    "crash duration": "ct tc",
    "normal cost": "nc cn",
    "crash cost": "cc",
}


@lru_cache(maxsize=256)
def in_our_words(header: tuple[str, ...]) -> tuple[str, ...]:
    language = language_of_titles(header)
    titles = [(language.name and language.title(title)) or title for title in header]
    if "issue key" in map(key, titles):
        titles = [_JIRA_TITLES.get(key(title), title) for title in titles]
    titles = [_link(title) or _crashing(title) or _estimate(title) or title for title in titles]

    for spellings in _SHORT_ESTIMATES:
        titles = _as_a_set(titles, dict(zip(ESTIMATES, spellings, strict=True)))
    return tuple(_as_a_set(titles, _SHORT_CRASHING))


def _link(title: str) -> str | None:
    match = _JIRA_LINK.fullmatch(key(title))
    if match is None:
        return None
    return "blocked by" if match[1] == "in" else "blocks"


def _estimate(title: str) -> str | None:
    spelt = " ".join(words(title))
    for name, pattern in _LONG_ESTIMATES.items():
        if re.search(pattern, spelt) and not re.search("cost|date|start|finish|price", spelt):
            return _with_unit(name, title)
    return None


def _crashing(title: str) -> str | None:
    spelt = " ".join(words(title))
    is_cost = re.search(r"cost|price", spelt) or re.search("[$€£]", title)
    if re.search(r"cost slope|^slope", spelt):
        return _with_unit("crash rate", title)
    if not re.search(r"crash|expedit|accelerated", spelt):
        return None
    if is_cost and (unit_in(title) or re.search(r"\bper\b|daily|weekly", spelt)):
        return _with_unit("crash rate", title)
    if is_cost:
        return "added cost" if re.search(r"extra|add|increment", spelt) else "crash cost"
    is_a_saving = re.search(r"\bmax|allow|reduction|crashable|can be|available", spelt)
    return _with_unit("crash limit" if is_a_saving else "crash duration", title)


def _with_unit(name: str, title: str) -> str:
    return f"{name} ({unit}s)" if (unit := unit_in(title)) else name


def _as_a_set(titles: Sequence[str], spellings: dict[str, str]) -> list[str]:
    """Spell out short titles such as a, m and b, but only if the whole set of them is there."""
    found = {}
    for name, short in spellings.items():
        for c, title in enumerate(titles):
            stem = re.sub("duration|time|estimate", "", bare(title)).replace("days", "")
            if {stem, core(title)} & {bare(name), *short.split()}:
                found[c] = name
                break
    has_modes = {"mode", "duration"} <= set(map(bare, titles))
    if len(found) < len(spellings) or (has_modes and "mode" in (bare(titles[c]) for c in found)):
        return list(titles)

    def renamed(c: int, title: str) -> str:
        remark = "".join(re.findall(r"[(\[].*?[)\]]", title))
        return f"{found[c]} {remark}" if len(words(title)) < 2 else _with_unit(found[c], title)

    return [renamed(c, title) if c in found else title for c, title in enumerate(titles)]
