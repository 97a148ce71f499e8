"""What a program may give in place of a path: an open stream, or a data frame."""

import io
from collections.abc import Callable
from datetime import timedelta
from os import PathLike
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Union

from mrcpsp_cp.formats.files import InputFile, Source, suffix_of
from mrcpsp_cp.formats.tables.sheets import Frame, sheet_of
from mrcpsp_cp.plans.cells.links import quoted
from mrcpsp_cp.plans.units import Units
from mrcpsp_cp.plans.values import length_in_words
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit

if TYPE_CHECKING:
    import pandas as pd

Readable = Union[str, PathLike[str], IO[bytes], IO[str], "pd.DataFrame"]
Writable = str | PathLike[str] | IO[bytes] | IO[str]


def source_of(given: Any, what: str = "plan") -> Source:
    """`what` is what messages call a stream or a frame that has no name."""
    if isinstance(given, str | PathLike):
        return Path(given)
    if hasattr(given, "itertuples"):
        return Frame(what, b"", sheet=sheet_of(what, _rows(given, what)))
    if not hasattr(given, "read"):
        kinds = "a path, an open stream or a data frame"
        raise InputError(f"expected {kinds}, and not a {type(given).__name__}")
    name = _name_of(given) or what
    content = given.read(Limit.PLAN_BYTES.most + 1)
    with located(name):
        Limit.PLAN_BYTES.enforce(len(content))
    if isinstance(content, str):
        return InputFile(name, content.removeprefix("\ufeff").encode(errors="replace"), "utf-8")
    return InputFile(name, bytes(content))


def _name_of(stream: object) -> str:
    name = getattr(stream, "name", "")
    return name if isinstance(name, str) else ""


def _rows(frame: "pd.DataFrame", place: str) -> list[list[object]]:
    """An index is a column too, if it has a name or holds text."""
    if any(frame.index.names) or frame.index.inferred_type == "string":
        frame = frame.reset_index(
            names=[n or "id" for n in frame.index.names], allow_duplicates=True
        )
    rows: list[list[object]] = [list(frame.columns)]
    for values in frame.astype(object).where(frame.notna(), None).itertuples(index=False):
        with located(f"{place}, row {len(rows) + 1}"):
            rows.append(list(map(_in_words, values)))
    return rows


def _in_words(value: object) -> object:
    """Lengths, lists and dictionaries as a cell would have them."""
    value = value.tolist() if getattr(value, "ndim", 0) else value  # type: ignore[attr-defined]
    if isinstance(value, timedelta):
        return length_in_words(value, Units().day)
    if isinstance(value, dict):
        return ", ".join(f"{quoted(str(name))}: {amount:.6f}" for name, amount in value.items())
    if isinstance(value, list | tuple | set):
        return "; ".join(map(str, value))
    return value


def write_to(
    stream: Any, format: str | None, content_in: Callable[[str, str], str | bytes]
) -> None:
    """Write what `content_in` makes for a name and an extension. The stream stays open."""
    name = _name_of(stream) or "the stream"
    suffix = suffix_of(f"x.{format.lstrip('.')}" if format else name)
    if not suffix:
        raise InputError('a stream has no extension. Name the format, as in format="xlsx"')
    content = content_in(name, suffix)
    if not isinstance(stream, io.TextIOBase):
        stream.write(content.encode() if isinstance(content, str) else content)
    elif suffix in (".xlsx", ".png", ".pdf", ".xer", ".xml"):
        raise InputError(f"{suffix} is written as bytes, so open the stream in binary mode")
    else:
        stream.write(content if isinstance(content, str) else content.decode("utf-8-sig"))
