"""The record of a batch: a line of settings, then a line of JSON for each finished run."""

import json
import os
import platform
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, BinaryIO

from pydantic import BaseModel, StrictInt, ValidationError

from mrcpsp_cp._version import __version__
from mrcpsp_cp.formats.files import writing
from mrcpsp_cp.formats.json.documents import parse_json, validated
from mrcpsp_cp.formats.json.results import ResultDocument
from mrcpsp_cp.problem import InputError

FORMAT_VERSION = 1
_FORMAT = "mrcpsp-cp bench"


class Settings(BaseModel, frozen=True):
    """What every run of a record shares. Methods, seeds and instances may be added later."""

    time_limit: float | None = None
    max_schedules: int | None = None
    workers: int = 1
    backend: str | None = None
    form: str = "interval"
    solver: str | None = None
    params: dict[str, str] = {}


class _Head(BaseModel):
    format: str
    format_version: StrictInt
    settings: Settings


class Run(BaseModel):
    """`result` is the result document; without one, `error` says why."""

    instance: str
    method: str
    seed: int
    fingerprint: str = ""
    critical_path: int | None = None
    result: dict[str, Any] | None = None
    error: str | None = None
    environment: dict[str, Any] = {}

    @property
    def key(self) -> tuple[str, str, int]:
        return self.instance, self.method, self.seed

    def headline(self) -> str:
        outcome = self.error
        if result := self.result:
            value = "" if result["value"] is None else f" {result['value']}"
            outcome = f"{result['status']}{value} in {result['runtime']:.2f} s"
        return f"{self.instance} ({self.method}, seed {self.seed}): {outcome}"


@cache
def environment() -> dict[str, Any]:
    """The versions and the hardware of this process."""
    processor = platform.processor()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line for line in lines if line.startswith("model name")).split(": ")[-1]
    versions = {"mrcpsp-cp": __version__, "python": platform.python_version()}
    versions |= {name: version(name) for name in ("ortools", "cpmpy")}
    return {
        "versions": versions,
        "processor": processor,
        "cores": os.cpu_count(),
        "system": platform.platform(),
    }


class Record:
    """`runs` holds the latest run of each instance, method and seed."""

    def __init__(self, path: Path, file: BinaryIO, settings: Settings) -> None:
        self._path = path
        self._file = file
        self.runs: dict[tuple[str, str, int], Run] = {}
        file.seek(0)
        head = json.dumps(
            {"format": _FORMAT, "format_version": FORMAT_VERSION, "settings": dict(settings)}
        )
        first = file.readline(1_000_000)
        if not first.endswith(b"\n") and head.encode().startswith(first):
            file.truncate(0)
            self._write(head)
            return
        self._require_settings(first, settings)
        length = len(first)
        for number, line in enumerate(file, 2):
            try:
                run = Run.model_validate_json(line) if line.strip() else None
                if run and run.result is not None:
                    ResultDocument.model_validate(run.result)
            except ValidationError:
                if line.endswith(b"\n"):
                    raise InputError(
                        "this is not a run. Remove the line", place=f"{path}, line {number}"
                    ) from None
                file.truncate(length)  # a kill cut the last line short
                return
            length += len(line)
            if run:
                self.runs[run.key] = run
        file.seek(-1, os.SEEK_END)
        if file.read() != b"\n":
            self._write("")

    @classmethod
    @contextmanager
    def open(cls, path: Path, settings: Settings) -> Iterator["Record"]:
        with writing(path), path.open("a+b") as file:
            if sys.platform != "win32":
                import fcntl

                try:
                    fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except (BlockingIOError, PermissionError):
                    raise InputError(
                        "another batch is writing to this record", place=path
                    ) from None
                except OSError:
                    pass  # some cluster file systems have no locks
            yield cls(path, file, settings)

    def _require_settings(self, line: bytes, settings: Settings) -> None:
        text = line.decode("utf-8-sig", errors="replace")
        if _FORMAT not in text:
            raise InputError("this is not a benchmark record. Name another file", place=self._path)
        head = validated(_Head, parse_json(text, str(self._path)), FORMAT_VERSION, str(self._path))
        differences = [
            f"{name.replace('_', ' ')} {value} there and {getattr(settings, name)} here"
            for name, value in head.settings
            if value != getattr(settings, name)
        ]
        if differences:
            raise InputError(
                f"its runs were made with other settings ({'; '.join(differences)}). "
                "Name another record",
                place=self._path,
            )

    def append(self, run: Run) -> None:
        self._write(run.model_dump_json())
        self.runs[run.key] = run

    def _write(self, line: str) -> None:
        with writing(self._path):
            self._file.write(line.encode() + b"\n")
            self._file.flush()
            os.fsync(self._file.fileno())
