"""Finds the instance files in files, folders, globs and zip archives."""

import glob
import os
import re
import warnings
import zipfile
from collections.abc import Iterable
from pathlib import Path

from mrcpsp_cp.formats.benchmarks.mista import is_mista, project_files
from mrcpsp_cp.formats.files import ZIP_ERRORS, Source, read_text
from mrcpsp_cp.formats.loading import load
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit

_BENCHMARK_SUFFIXES = (".mm", ".sm", ".rcp", ".rcmp", ".sch", ".dzn", ".msrcp")
_OTHER_SUFFIXES = (".txt", ".json", ".xlsx", ".csv")


def find_instances(patterns: Iterable[str]) -> dict[str, Source]:
    """By name: the file's stem, or as much more of its path as tells it from the others."""
    sources: dict[str, Source] = {}
    for pattern in patterns:
        paths = [pattern] if os.path.exists(pattern) else glob.glob(pattern, recursive=True)
        found = [source for path in sorted(paths, key=_natural) for source in _within(Path(path))]
        if not found:
            raise InputError("no instance file is there", place=pattern)
        sources |= {_identity(source): source for source in found}

    by_stem: dict[str, list[str]] = {}
    for identity in sources:
        by_stem.setdefault(Path(identity).stem, []).append(identity)
    names = {}
    for stem, identities in by_stem.items():
        for identity in identities:
            name = os.path.relpath(identity, os.path.commonpath(identities))
            names[stem if len(identities) == 1 else name] = sources[identity]
    return names


def _identity(source: Source) -> str:
    return os.path.abspath(str(source))


def _natural(name: object) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(name))]


def _within(path: Path) -> list[Source]:
    if path.suffix.lower() == ".zip" and path.is_file():
        try:
            archive = zipfile.ZipFile(path)
        except (OSError, *ZIP_ERRORS) as error:
            raise InputError(f"this archive cannot be read: {error}", place=path) from None
        with located(str(path)):
            Limit.ARCHIVE_BYTES.enforce(sum(member.file_size for member in archive.infolist()))
        return _instances(
            zipfile.Path(archive, name) for name in archive.namelist() if name[-1] != "/"
        )
    if not path.is_dir():
        return [path]
    archives = sorted(path.rglob("*.zip"), key=_natural)
    return _instances(file for file in path.rglob("*") if file.is_file()) + [
        s for a in archives for s in _within(a)
    ]


def _instances(files: Iterable[Source]) -> list[Source]:
    """The files that look like instances, without those that are only parts of a portfolio."""
    found: list[Source] = []
    parts: set[str] = set()
    for file in sorted(files, key=_natural):
        suffix = Path(file.name).suffix.lower()
        if file.name.startswith(".") or suffix not in _BENCHMARK_SUFFIXES + _OTHER_SUFFIXES:
            continue
        if suffix in _BENCHMARK_SUFFIXES or _holds_instance(file):
            found.append(file)
            parts.update(map(_identity, _parts(file)))
    return [file for file in found if _identity(file) not in parts]


def _holds_instance(file: Source) -> bool:
    """Text, tables and JSON also serve as notes, bounds and results, so content decides."""
    try:
        with warnings.catch_warnings(action="ignore"):
            load(file)
    except InputError:
        return file.name.lower().endswith(".txt") and bool(_parts(file))
    return True


def _parts(file: Source) -> list[Source]:
    try:
        text = read_text(file) if file.name.lower().endswith(".txt") else ""
    except InputError:
        return []
    return project_files(text, file) if is_mista(text) else []
