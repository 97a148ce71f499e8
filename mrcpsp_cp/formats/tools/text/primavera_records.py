"""The activities, assignments and rates of Primavera's two formats, under one set of names."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from mrcpsp_cp.formats.tools.text.xer import XerFile, XerRow
from mrcpsp_cp.formats.tools.text.xml_text import Element, XmlFile

# Our name, and those in XER and in XML. None is for a field that the format lacks.
_FIELDS: dict[str, dict[str, tuple[str | None, str]]] = {
    "project": {"key": ("proj_id", "ObjectId"), "finish": ("scd_end_date", "ScheduledFinishDate")},
    "activity": {
        "key": ("task_id", "ObjectId"),
        "project": ("proj_id", "ProjectObjectId"),
        "id": ("task_code", "Id"),
        "type": ("task_type", "Type"),
        "start": (None, "StartDate"),
        "finish": (None, "FinishDate"),
        "early start": ("early_start_date", "EarlyStartDate"),
        "early finish": ("early_end_date", "EarlyFinishDate"),
        "remaining start": ("restart_date", "RemainingEarlyStartDate"),
        "remaining finish": ("reend_date", "RemainingEarlyFinishDate"),
        "planned start": ("target_start_date", "PlannedStartDate"),
        "planned finish": ("target_end_date", "PlannedFinishDate"),
        "expected finish": ("expect_end_date", "ExpectedFinishDate"),
        "constraint": ("cstr_type", "PrimaryConstraintType"),
        "constraint date": ("cstr_date", "PrimaryConstraintDate"),
        "second constraint": ("cstr_type2", "SecondaryConstraintType"),
        "second constraint date": ("cstr_date2", "SecondaryConstraintDate"),
    },
    "assignment": {
        "key": ("taskrsrc_id", "ObjectId"),
        "guid": ("guid", "GUID"),
        "role": ("role_id", "RoleObjectId"),
        "planned cost": ("target_cost", "PlannedCost"),
        "remaining cost": ("remain_cost", "RemainingCost"),
        "activity": ("task_id", "ActivityObjectId"),
        "resource": ("rsrc_id", "ResourceObjectId"),
        "start": (None, "StartDate"),
        "finish": (None, "FinishDate"),
        "remaining start": ("restart_date", "RemainingStartDate"),
        "remaining finish": ("reend_date", "RemainingFinishDate"),
        "planned start": ("target_start_date", "PlannedStartDate"),
        "planned finish": ("target_end_date", "PlannedFinishDate"),
        "planned rate": ("target_qty_per_hr", "PlannedUnitsPerTime"),
        "remaining rate": ("remain_qty_per_hr", "RemainingUnitsPerTime"),
        "planned work": ("target_qty", "PlannedUnits"),
        "remaining work": ("remain_qty", "RemainingUnits"),
    },
    "holding": {"resource": ("rsrc_id", "ResourceObjectId"), "role": ("role_id", "RoleObjectId")},
    "resource": {"resource": ("rsrc_id", "ObjectId"), "role": ("role_id", "PrimaryRoleObjectId")},
    "role": {"key": ("role_id", "ObjectId"), "name": ("role_name", "Name")},
    "rate": {
        "resource": ("rsrc_id", "ResourceObjectId"),
        "capacity": ("max_qty_per_hr", "MaxUnitsPerTime"),
    },
}
_TABLES = {
    "project": "PROJECT",
    "activity": "TASK",
    "assignment": "TASKRSRC",
    "rate": "RSRCRATE",
    "role": "ROLES",
    "holding": "RSRCROLE",
    "resource": "RSRC",
}
_PATHS = {
    "project": ("Project",),
    "activity": ("Project", "Activity"),
    "assignment": ("Project", "ResourceAssignment"),
    "rate": ("ResourceRate",),
    "role": ("Role",),
    "holding": ("ResourceRole",),
    "resource": ("Resource",),
}
AMOUNTS = "planned rate", "remaining rate", "planned work", "remaining work"
# We use XML's words for these values, and XER has codes.
_CODES = {
    "Start On": "CS_MSO",
    "Start On or After": "CS_MSOA",
    "Start On or Before": "CS_MSOB",
    "Finish On": "CS_MEO",
    "Finish On or After": "CS_MEOA",
    "Finish On or Before": "CS_MEOB",
    "As Late As Possible": "CS_ALAP",
    "Finish Milestone": "TT_FinMile",
}
_WORDS = {code: words for words, code in _CODES.items()}


class Record(ABC):
    """An XER row or an XML element, read and written by our field names. A missing one is ""."""

    @abstractmethod
    def __getitem__(self, field: str) -> str: ...

    @abstractmethod
    def __setitem__(self, field: str, value: str | datetime) -> None: ...

    @abstractmethod
    def repeat(self, times: int) -> None:
        """Insert `times` copies of this record after it in the file."""

    def moment(self, field: str) -> datetime | None:
        try:
            return datetime.fromisoformat(self[field][:16])
        except ValueError:
            return None


class _InXer(Record):
    def __init__(self, kind: str, file: XerFile, row: XerRow) -> None:
        self._fields = _FIELDS[kind]
        self._file = file
        self._row = row

    def repeat(self, times: int) -> None:
        self._file.repeat(self._row, times)

    def __getitem__(self, field: str) -> str:
        value = self._row[self._fields[field][0] or ""]
        return _WORDS.get(value, value)

    def __setitem__(self, field: str, value: str | datetime) -> None:
        text = (
            f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else _CODES.get(value, value)
        )
        if name := self._fields[field][0]:
            self._row[name] = text


class _InXml(Record):
    def __init__(self, kind: str, file: XmlFile, element: Element) -> None:
        self._fields = _FIELDS[kind]
        self._file = file
        self._element = element

    def repeat(self, times: int) -> None:
        self._file.repeat(self._element, times)

    def __getitem__(self, field: str) -> str:
        return self._element[self._fields[field][1]]

    def __setitem__(self, field: str, value: str | datetime) -> None:
        """Set a field. A new element is inserted in alphabetical order, as Primavera has them."""
        name = self._fields[field][1]
        later = [child.name for child in self._element.children if child.name > name]
        text = value.isoformat() if isinstance(value, datetime) else value
        self._file.put(self._element, name, text, before=later)


def number(text: str) -> Decimal:
    return Decimal(text.replace(",", ".") or 0)


def records(file: XerFile | XmlFile, kind: str) -> Iterable[Record]:
    if isinstance(file, XerFile):
        return [_InXer(kind, file, row) for row in file.rows(_TABLES[kind])]
    return [_InXml(kind, file, element) for element in file.root.all(*_PATHS[kind])]
