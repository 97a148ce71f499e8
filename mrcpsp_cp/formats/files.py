"""The one place where files are read and written."""

import itertools
import json
import os
import re
import secrets
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Union

from mrcpsp_cp.formats.decoding import WIDE, Decoded, decode
from mrcpsp_cp.plans.remarks import warn
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.limits import Limit

Source = Union[Path, zipfile.Path, "InputFile"]
"""A file on disk, inside a zip archive, or already in memory."""

PLAN_SUFFIX = ".plan.json"
PLAN_FORMAT = "mrcpsp-cp plan"

ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)


def suffix_of(name: object) -> str:
    """A file's extension in lower case. A saved plan's has two parts."""
    text = str(name).lower()
    return PLAN_SUFFIX if text.endswith(PLAN_SUFFIX) else Path(text).suffix


def stem_of(name: str) -> str:
    base = Path(name).name
    return base[: len(base) - len(suffix_of(base))].encode(errors="replace").decode()


def file_name(name: str) -> str:
    """A plan's name as the stem of a file, on any system."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name).strip(". ")[:100] or "plan"


def most_bytes(name: str) -> int:
    """A saved plan holds its source too, and a browser may have numbered its name."""
    is_a_plan = re.search(r"\.plan( ?\(\d+\))?\.json$", name.lower())
    return (Limit.PLAN_BYTES if is_a_plan else Limit.FILE_BYTES).most


def read_bytes(source: Source) -> bytes:
    if isinstance(source, InputFile):
        return source.data
    most = most_bytes(source.name)
    try:
        if source.is_dir():
            raise InputError("this is a folder, not a file", place=source)
        with source.open("rb") as file:
            data = file.read(most + 1)
    except (FileNotFoundError, KeyError):
        raise InputError("there is no such file", place=source) from None
    except InputError:
        raise
    except (OSError, ValueError, *ZIP_ERRORS) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"it cannot be read: {reason}", place=source) from None
    if len(data) > most:
        raise InputError(f"it is larger than the limit of {most:,} bytes", place=source)
    return data


@dataclass(frozen=True)
class InputFile:
    """A file's name and bytes. Its text is decoded once, however many readers look at it."""

    name: str
    data: bytes
    encoding: str | None = None  # if it is known

    def __str__(self) -> str:
        return self.name

    @cached_property
    def decoded(self) -> Decoded:
        return decode(self.data, self.encoding)

    def read_as(self, encoding: str) -> "InputFile":
        return self if encoding == self.decoded.encoding else replace(self, encoding=encoding)

    @cached_property
    def text(self) -> str:
        """The file's text, with plain line ends. A binary file is refused."""
        text = self.decoded.text
        if len(self.data) % 2 and self.decoded.encoding in WIDE:
            raise InputError("it ends within a character, so it has been cut off", place=self.name)
        if "\0" in text:
            raise InputError("this is a binary file, not text", place=self.name)
        return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def read_file(source: Source) -> InputFile:
    return source if isinstance(source, InputFile) else InputFile(str(source), read_bytes(source))


def read_text(source: Source) -> str:
    return read_file(source).text


def format_json(document: dict[str, Any]) -> str:
    """JSON with a line for each top-level key, and one for each entry of a list of objects."""

    def compact(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False)

    def entry(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(f"    {compact(item)}" for item in value) + "\n  ]"
        return compact(value)

    lines = [f"  {compact(key)}: {entry(value)}" for key, value in document.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


class FileInUse(InputError):
    """The output cannot be replaced: Windows locks a file that a program such as Excel has open."""


def write_output(path: Path, content: str | bytes) -> Path:
    """Write a file atomically, or if it is in use a new one beside it. Returns which."""
    try:
        write_atomically(path, content)
        return path
    except FileInUse:
        names = (path.with_stem(f"{path.stem} ({number})") for number in itertools.count(2))
        other = next(name for name in names if not os.path.lexists(name))
    write_atomically(other, content)
    doubt = f"another program seems to have it open, so it is saved as {other.name} instead"
    warn(f"{doubt}", place=path)
    return other


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, so that a crash leaves either the old or the new content."""
    data = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{secrets.token_hex(6)}.tmp")
    with writing(path):
        if path.exists() and not path.is_file():  # a device or a pipe must stay what it is
            path.write_bytes(data)
            return
        try:
            scratch.write_bytes(data)
            if target.exists():
                scratch.chmod(target.stat().st_mode)
            _replace(target, scratch, path)
        finally:
            if os.path.lexists(scratch):
                scratch.unlink()


def _replace(target: Path, scratch: Path, shown: Path) -> None:
    try:
        scratch.replace(target)
    except PermissionError as error:
        kind = FileInUse if target.exists() else InputError
        raise kind(f"{shown}: it cannot be replaced: {error.strerror}") from None


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Report any system error within as a failure to write this output, or its scratch files."""
    try:
        yield
    except OSError as error:
        raise InputError(f"it cannot be written: {error.strerror}", place=path) from None


def require_writable(path: Path, inputs: Sequence[Path]) -> None:
    """Refuse, before any work is done, an output that would fail or would replace an input."""
    with writing(path):
        if path.is_dir():
            raise InputError("this is a folder. Name a file to write", place=path)
        if path.exists() and any(
            os.path.exists(other) and path.samefile(other) for other in inputs
        ):
            raise InputError("this is an input, and would be lost. Choose another name", place=path)
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError("it cannot be written: it is read-only", place=path)
        probe = Path(os.path.realpath(path)).with_name(f".{secrets.token_hex(6)}.tmp")
        probe.touch()
        probe.unlink()
