"""A file's projects as MPXJ holds them, and their values as Python's."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any

from mrcpsp_cp.formats.tools.mpxj.java import java, start
from mrcpsp_cp.formats.tools.recognition import is_primavera_xml, is_xml
from mrcpsp_cp.formats.tools.text.xer import in_utf8, is_xer
from mrcpsp_cp.formats.tools.text.xml_text import xml_in_utf8
from mrcpsp_cp.problem import InputError

Project = Any
"""MPXJ's ProjectFile."""

_MPX_HEAD = re.compile(rb"MPX(.)[^\r\n]*\1(\w+)\s*?[\r\n]")
_MPX_CODE_PAGES = {
    b"MAC": "mac_roman",
    b"850": "cp850",
    b"437": "cp437",
    b"ZH": "gb18030",
    b"RU": "cp1251",
}


@contextmanager
def java_errors(file: str, what: str) -> Iterator[None]:
    """Turn whatever MPXJ throws into one line."""
    start(file)
    try:
        yield
    except java("java.lang.Throwable") as error:
        while error.getCause() is not None and error.getCause() != error:
            error = error.getCause()
        cause = " ".join(str(error.getMessage() or "").split())[:160]
        is_plain = cause and "java" not in cause and "org." not in cause
        raise InputError(f"{file}: {what} ({cause})" if is_plain else f"{file}: {what}") from None


def projects_in(data: bytes, file: str, *, link_projects: bool = True) -> list[Project]:
    """A file's projects. With `link_projects`, a task may have a predecessor in another."""
    with java_errors(file, "this file is damaged, or locked with a password"):
        reader, content = _reader_for(data, file, link_projects)
        stream = java("java.io.ByteArrayInputStream")(content)
        projects = [project for project in reader.readAll(stream) if project]
    if not projects:
        raise InputError(
            "this is not a project of MS Project or Primavera, or it is damaged", place=file
        )
    for project in projects:
        _mend_settings(project)
    return projects


def _mend_settings(project: Project) -> None:
    """Give a project the settings that MS Project would write into the same plan's XML."""
    properties = project.getProjectProperties()
    if properties.getFileType() == "MPP":  # MPXJ turns this one round, in that format alone
        properties.setHonorConstraints(not properties.getHonorConstraints())
    # MPXJ reads these from XML alone, and would write them as off. MS Project has them on.
    for resource in project.getResources():
        _on_unless_given(resource, java("ResourceField").CAN_LEVEL)
    for task in project.getTasks():
        _on_unless_given(task, java("TaskField").LEVEL_ASSIGNMENTS)
        _on_unless_given(task, java("TaskField").LEVELING_CAN_SPLIT)


def _on_unless_given(entity: Any, field: Any) -> None:
    if entity.getCachedValue(field) is None:
        entity.set(field, java("java.lang.Boolean").TRUE)


def _reader_for(data: bytes, file: str, link_projects: bool) -> tuple[Any, bytes]:
    """MPXJ's reader for this file, and the file's bytes as that reader needs them."""
    if is_xer(data):
        reader = java("primavera.PrimaveraXERFileReader")()
        reader.setCharset(java("java.nio.charset.StandardCharsets").UTF_8)
        reader.setLinkCrossProjectRelations(link_projects)
        return reader, in_utf8(data, file)
    if is_xml(data):
        # MPXJ would drop hours that are written as 08:00:00.000.
        data = re.sub(rb"(\d\d:\d\d:\d\d)\.\d+<", rb"\1<", xml_in_utf8(data, file))
    if is_primavera_xml(data):
        reader = java("primavera.PrimaveraPMFileReader")()
        reader.setLinkCrossProjectRelations(link_projects)
        return reader, data
    if head := _MPX_HEAD.match(data):
        if code_page := _MPX_CODE_PAGES.get(head[2].upper()):
            data = data.decode(code_page, "replace").encode()  # see `java._without_rare_charsets`
        return java("mpx.MPXReader")(), data
    return java("reader.UniversalProjectReader")(), data


def is_primavera(project: Project) -> bool:
    return project.getProjectProperties().getFileType() in ("XER", "PMXML")


def minutes_of(duration: Any, project: Project) -> int:
    if duration is None:
        return 0
    minutes = duration.convertUnits(java("TimeUnit").MINUTES, project.getProjectProperties())
    return round(minutes.getDuration())


def is_elapsed(duration: Any) -> bool:
    return str(duration.getUnits()).startswith("e")


def moment(value: Any) -> datetime | None:
    return None if value is None else datetime.fromisoformat(value.toString()[:16])


def day(value: Any) -> date:
    return date.fromisoformat(value.toString())


def java_time(value: datetime) -> Any:
    return java("java.time.LocalDateTime").parse(value.isoformat())


def java_minutes(minutes: float) -> Any:
    """A duration, in hours if it is a whole number of them."""
    is_hours = minutes % 60 == 0
    unit = java("TimeUnit").HOURS if is_hours else java("TimeUnit").MINUTES
    return java("Duration").getInstance(float(minutes / 60 if is_hours else minutes), unit)
