"""Reads who holds each role in a Primavera file, and assigns the people who were chosen."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import count
from uuid import NAMESPACE_OID, uuid5

from mrcpsp_cp.formats.tools.recognition import is_primavera_xml
from mrcpsp_cp.formats.tools.text.primavera_records import AMOUNTS, Record, number, records
from mrcpsp_cp.formats.tools.text.xer import XerFile, is_xer
from mrcpsp_cp.formats.tools.text.xml_text import XmlFile

Teams = Mapping[str, Mapping[str, Sequence[int]]]
"""By an activity's key and a role's name, the keys of the people."""


def holders_by_role(content: bytes) -> dict[str, list[int]]:
    """The keys of the resources that hold each role, by the role's name."""
    if not (is_xer(content) or is_primavera_xml(content)):
        return {}
    file = XerFile(content) if is_xer(content) else XmlFile(content)
    names = _names_of_roles(file)
    holders = defaultdict(set)
    for record in (*records(file, "holding"), *records(file, "resource")):
        if record["role"] in names and record["resource"].isdigit():
            holders[names[record["role"]]].add(int(record["resource"]))
    return {name: sorted(keys) for name, keys in holders.items()}


def _names_of_roles(file: XerFile | XmlFile) -> dict[str, str]:
    return {role["key"]: file.text(role["name"]).strip() for role in records(file, "role")}


def with_teams_assigned(file: XerFile | XmlFile, teams: Teams) -> XerFile | XmlFile:
    """The file with the chosen people in its assignments to roles, one assignment for each."""
    shares = []
    for assignment, people in _open_assignments(file, teams):
        assignment.repeat(len(people) - 1)
        shares.append((assignment["key"], people))
    file = type(file)(file.to_bytes())

    copies = defaultdict(list)
    for assignment in records(file, "assignment"):
        copies[assignment["key"]].append(assignment)
    new_keys = count(1 + max((int(key) for key in copies if key.isdigit()), default=0))
    for key, people in shares:
        for assignment, (person, heads) in zip(copies[key], people.items(), strict=True):
            assignment["resource"] = str(person)
            _scale(assignment, Decimal(heads) / people.total())
            if assignment is not copies[key][0]:
                _renumber(assignment, next(new_keys), is_xml=isinstance(file, XmlFile))
    return type(file)(file.to_bytes())


def _open_assignments(
    file: XerFile | XmlFile, teams: Teams
) -> Iterator[tuple[Record, Counter[int]]]:
    names = _names_of_roles(file)
    left = {
        key: {role: list(people) for role, people in team.items()} for key, team in teams.items()
    }
    for assignment in records(file, "assignment"):
        people = left.get(assignment["activity"], {}).get(names.get(assignment["role"], ""))
        if people and not assignment["resource"]:
            rate = number(assignment["remaining rate"] or assignment["planned rate"])
            heads = max(1, round(rate))
            yield assignment, Counter(people[:heads])
            del people[:heads]


def _scale(assignment: Record, share: Decimal) -> None:
    for field in (*AMOUNTS, "planned cost", "remaining cost") if share != 1 else ():
        if assignment[field]:
            assignment[field] = f"{number(assignment[field]) * share:.6f}"


def _renumber(assignment: Record, key: int, *, is_xml: bool) -> None:
    """Give a copied assignment its own key and GUID. In XER, Primavera fills in an empty GUID."""
    assignment["key"] = str(key)
    if old := assignment["guid"]:
        assignment["guid"] = f"{{{uuid5(NAMESPACE_OID, f'{old} {key}')}}}".upper() if is_xml else ""
