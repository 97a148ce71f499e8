"""The one place where files are read, decoded and written."""

import codecs
import itertools
import json
import os
import secrets
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mrcpsp_cp.formats.code_pages import code_page_of, is_mostly_utf8
from mrcpsp_cp.plans.remarks import warn
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.limits import Limit

Source = Path | zipfile.Path
"""A file on disk or inside a zip archive."""

ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)

_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(source: Source) -> bytes:
    try:
        if source.is_dir():
            raise InputError(f"{source}: this is a folder, not a file")
        with source.open("rb") as file:
            data = file.read(Limit.FILE_BYTES.most + 1)
    except (FileNotFoundError, KeyError):
        raise InputError(f"{source}: there is no such file") from None
    except InputError:
        raise
    except (OSError, ValueError, *ZIP_ERRORS) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{source}: it cannot be read: {reason}") from None
    if len(data) > Limit.FILE_BYTES.most:
        raise InputError(
            f"{source}: it is larger than the limit of {Limit.FILE_BYTES.most:,} bytes"
        )
    return data


def decode(data: bytes, file: str, code_page: str | None = None) -> str:
    """The text of a file, with plain line ends. The `code_page` is for one that is not Unicode."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or _unmarked_encoding(data))
    except UnicodeDecodeError as error:
        if encoding not in ("", "utf-8-sig"):
            raise InputError(
                f"{file}: byte {error.start} is not valid {encoding.upper()}"
            ) from None
        text = _legacy_text(data.removeprefix(codecs.BOM_UTF8), code_page or legacy_encoding(data))
    if "\0" in text:
        raise InputError(f"{file}: this is a binary file, not text")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")


def _marked_encoding(data: bytes) -> str:
    return next((name for mark, name in _MARKS if data.startswith(mark)), "")


def legacy_encoding(data: bytes) -> str | None:
    """The likeliest code page of a text. None for Unicode, even with a few stray bytes."""
    if wide_encoding(data) or b"\0" in data or is_mostly_utf8(data):
        return None
    return code_page_of(data)


def _legacy_text(data: bytes, code_page: str | None) -> str:
    """Without a code page it is UTF-8, with stray bytes of Windows-1252."""
    if code_page:
        return data.decode(code_page, errors="replace")
    return data.decode(errors="surrogateescape").translate(_WINDOWS_1252)


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by a name under which a byte order mark is a character like any other."""
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        if data.startswith("\ufeff".encode(name)):
            return name
    unmarked = _unmarked_encoding(data)
    return None if unmarked == "utf-8" else unmarked


def _unmarked_encoding(data: bytes) -> str:
    head = data[:400]
    even = head[0::2].count(0)
    odd = head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def read_text(source: Source) -> str:
    return decode(read_bytes(source), str(source))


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
    """Windows lets nobody replace a file that a program such as Excel has open."""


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
    warn(f"{path}: {doubt}")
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
    """Blame the system's errors on this output. Making its content may take scratch files too."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: it cannot be written: {error.strerror}") from None


def require_writable(path: Path, inputs: Sequence[Path]) -> None:
    """Refuse, before any work is done, an output that would fail or would replace an input."""
    with writing(path):
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file to write")
        if path.exists() and any(
            os.path.exists(other) and path.samefile(other) for other in inputs
        ):
            raise InputError(f"{path}: this is an input, and would be lost. Choose another name")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: it cannot be written: it is read-only")
        probe = Path(os.path.realpath(path)).with_name(f".{secrets.token_hex(6)}.tmp")
        probe.touch()
        probe.unlink()
