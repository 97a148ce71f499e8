"""What a program may give in place of a path: an open stream, or a data frame."""

import io
from collections.abc import Callable
from datetime import timedelta
from numbers import Number
from os import PathLike
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Union

from mrcpsp_cp.formats.files import InputFile, Source, suffix_of
from mrcpsp_cp.formats.tables.sheets import Frame, sheet_of
from mrcpsp_cp.plans.cells.links import quoted
from mrcpsp_cp.plans.python_values import as_amount, length_in_words
from mrcpsp_cp.plans.remarks import warn
from mrcpsp_cp.plans.units import Units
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
    try:
        content = given.read(Limit.PLAN_BYTES.most + 1)
    except UnicodeDecodeError:
        raise InputError("this is no such text. Open it in binary mode", place=name) from None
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
    for title, lengths in frame.select_dtypes("timedelta").items():
        has_long_hours = (lengths.dt.seconds > 60 * Units().day).any()
        if has_long_hours and (lengths.dt.days > 0).any():
            doubt = 'each 24 hours count as one working day. If they are hours of work, write "24h"'
            warn(doubt, place=f"{place}, {title}")
    rows: list[list[object]] = [list(frame.columns)]
    for values in frame.astype(object).where(frame.notna(), None).itertuples(index=False):
        with located(f"{place}, row {len(rows) + 1}"):
            rows.append(list(map(_in_words, values)))
    return rows


def _in_words(value: object) -> object:
    """Lengths, lists and dictionaries as a cell would have them."""
    value = value.tolist() if getattr(value, "ndim", 0) else value  # type: ignore[attr-defined]
    if isinstance(value, timedelta):
        return length_in_words(value)
    if isinstance(value, dict) and all(isinstance(amount, Number) for amount in value.values()):
        return ", ".join(
            f"{quoted(str(name))}: {as_amount(amount):.7f}" for name, amount in value.items()
        )
    if isinstance(value, list | tuple | set):
        return "; ".join(quoted(text) if {*text} & {*",;"} else text for text in map(str, value))
    return value


def _takes_text(stream: object) -> bool:
    return isinstance(stream, io.TextIOBase) or getattr(stream, "encoding", None) is not None


def suffix_named(format: str | None) -> str:
    return f".{format.lower().lstrip('.')}" if format else ""


def write_to(
    stream: Any, format: str | None, content_in: Callable[[str, str], str | bytes]
) -> None:
    """Write what `content_in` makes for a name and an extension. The stream stays open."""
    name = _name_of(stream) or "the stream"
    suffix = suffix_named(format) or suffix_of(name)
    if not suffix:
        raise InputError('a stream has no extension. Name the format, as in format="xlsx"')
    content = content_in(name, suffix)
    if not _takes_text(stream):
        stream.write(content.encode() if isinstance(content, str) else content)
    elif suffix in (".xlsx", ".png", ".pdf", ".xer", ".xml"):
        raise InputError(f"{suffix} is written as bytes, so open the stream in binary mode")
    else:
        stream.write(content if isinstance(content, str) else content.decode("utf-8-sig"))
