"""Tells a planning tool's file by its content. It imports nothing heavy."""

import re
from importlib.util import find_spec

from mrcpsp_cp.problem import InputError

TOOL_SUFFIXES = (".xml", ".xer")
"""The suffixes of the tools' formats that can be written."""

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OF_WORKBOOKS = "Workbook", "Book", "EncryptedPackage"  # streams of an old or a locked one


def _head(data: bytes) -> str:
    """The start of a file, in which ASCII markup is legible whatever the encoding."""
    return data[:4000].replace(b"\0", b"").decode("latin-1").lstrip("\xef\xbb\xbf\xff\xfe \t\r\n")


def is_tool_file(data: bytes) -> bool:
    if data.startswith(_COMPOUND_FILE):
        is_workbook = any(f"{name}\0".encode("utf-16-le") in data for name in _OF_WORKBOOKS)
        return b"MSProject" in data or not is_workbook
    return re.match(r"ERMHDR|MPX[,;]|<[?!]|<\w+[\s>].*\w=", _head(data), re.DOTALL) is not None


def is_ganttproject(data: bytes) -> bool:
    return re.match(r"(<[?!][^>]*>\s*)*<project[\s>]", _head(data)) is not None


def is_xml(data: bytes) -> bool:
    return _head(data).startswith("<")


def is_primavera_xml(data: bytes) -> bool:
    return re.match(r"(<[?!][^>]*>\s*)*<(API)?BusinessObjects[\s>]", _head(data)) is not None


def is_ms_project_xml(data: bytes) -> bool:
    return re.match(r"(<[?!][^>]*>\s*)*<Project[\s>]", _head(data)) is not None


def suffix_for(data: bytes) -> str:
    """That of the format in which a tool's file is written back. GanttProject opens XML too."""
    return ".xer" if _head(data).startswith("ERMHDR") else ".xml"


def require_mpxj(file: str) -> None:
    if not (find_spec("mpxj") and find_spec("jpype")):
        raise InputError(
            "MS Project and Primavera files need the extra mpxj. "
            'Run: pip install "mrcpsp-cp[mpxj]", or in a checkout: pip install ".[mpxj]"',
            place=file,
        )
