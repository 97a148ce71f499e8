"""Saves each step as it is taken, in a folder of its own beside a copy of the source.

`steps.jsonl` has a heading, and then a line for each step. Lines are only ever added, so a crash
can spoil at most the last.
"""

import os
import secrets
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from platformdirs import user_state_path
from pydantic import BaseModel, ValidationError

from mrcpsp_cp.editor.document.source import Source
from mrcpsp_cp.editor.edits.settings import SetGoal
from mrcpsp_cp.editor.versions.steps import STEP, Read, Step
from mrcpsp_cp.formats.files import ZIP_ERRORS
from mrcpsp_cp.problem import InputError

_STEPS = "steps.jsonl"
_SOURCE = "source.zip"


def edits_folder() -> Path:
    return Path(os.environ.get("MRCPSP_EDITS") or user_state_path("mrcpsp-cp") / "edits")


class Heading(BaseModel):
    format_version: Literal[1] = 1
    name: str
    path: str
    digest: str
    resources: str | None


class Journal:
    """The log of a plan's steps. Only `save` writes, so just looking at a plan leaves no trace."""

    def __init__(self, source: Source) -> None:
        heading = Heading(
            name=source.name, path=source.path, digest=source.digest, resources=source.resources
        )
        self._source = source
        self._lines = [heading.model_dump_json().encode() + b"\n"]
        self._saved_lines = 0
        self._saved_bytes = 0
        self.folder: Path | None = None

    def add(self, step: Step) -> None:
        self._lines.append(step.model_dump_json().encode() + b"\n")

    def go_on_in(self, saved: "Saved", steps: int) -> None:
        """Continue a saved log, of which the first so many steps have been replayed."""
        self.folder = saved.folder
        self._lines = list(saved.lines[: 1 + steps])
        self._saved_lines = len(self._lines)
        self._saved_bytes = sum(map(len, self._lines))

    def save(self) -> None:
        """Write the unsaved steps to disk. After an `OSError`, a later call writes them all."""
        folder = self.folder if self._is_as_we_left_it() else None
        folder = folder or self._begin_a_folder()
        new = b"".join(self._lines[self._saved_lines :])
        _append(folder / _STEPS, new)
        self._saved_lines = len(self._lines)
        self._saved_bytes += len(new)

    def _is_as_we_left_it(self) -> bool:
        """Whether the log on disk still has the size at which this journal left it.

        Another editor may have gone on from the same edits. Neither may spoil the other's.
        """
        try:
            return bool(self.folder and (self.folder / _STEPS).stat().st_size == self._saved_bytes)
        except OSError:
            return False

    def _begin_a_folder(self) -> Path:
        edits_folder().mkdir(parents=True, exist_ok=True)
        folder = edits_folder() / f"{datetime.now():%Y%m%d-%H%M%S}-{secrets.token_hex(4)}"
        folder.mkdir(mode=0o700)
        _append(folder / _SOURCE, self._source.archive)
        self.folder = folder
        self._saved_lines = 0
        self._saved_bytes = 0
        return folder


def _append(path: Path, data: bytes) -> None:
    with path.open("ab") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


@dataclass(frozen=True)
class Saved:
    """Edits that were made earlier."""

    folder: Path
    heading: Heading
    changed: datetime

    @property
    def lines(self) -> list[bytes]:
        """The lines of the saved log, without a last one that was cut short."""
        try:
            *whole, _ = (self.folder / _STEPS).read_bytes().split(b"\n")
        except OSError as error:
            raise InputError(f"it cannot be read: {error.strerror}", place=self.folder) from None
        return [line + b"\n" for line in whole]

    def steps(self) -> Iterator[Step]:
        for number, line in enumerate(self.lines[1:], 2):
            try:
                step = STEP.validate_json(line)
            except ValidationError:
                raise InputError(
                    "it is damaged", place=f"{self.folder / _STEPS}, line {number}"
                ) from None
            if isinstance(step, Read | SetGoal) and step.goal:
                step.goal = step.goal.readable()
            yield step

    def source(self) -> Source:
        try:
            with zipfile.ZipFile(self.folder / _SOURCE) as archive:
                files = {name: archive.read(name) for name in archive.namelist()}
        except (OSError, *ZIP_ERRORS):
            raise InputError("it is missing or damaged", place=self.folder / _SOURCE) from None
        return Source(files, self.heading.resources, self.heading.path, has_edits=True)

    def is_of(self, source: Source) -> bool:
        """Whether the edits are of this file, wherever it now lies, or an earlier state of it."""
        is_in_its_place = bool(source.path) and self.heading.path == source.path
        return bool(source.files) and (is_in_its_place or self.heading.digest == source.digest)

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def to_dict(self, source: Source | None) -> dict[str, Any]:
        return {
            "id": self.folder.name,
            "name": self.heading.name or "A plan that started empty",
            "changed": self.changed.isoformat(" ", "minutes"),
            "steps": sum(not line.startswith(b'{"kind":"levelled"') for line in self.lines[2:]),
            "isOutdated": source is not None and self.heading.digest != source.digest,
        }


def all_saved() -> list[Saved]:
    """Every saved log of edits, the latest first."""
    found = []
    for path in edits_folder().glob(f"*/{_STEPS}"):
        with suppress(OSError, ValidationError), path.open("rb") as file:
            heading = Heading.model_validate_json(file.readline())
            found.append(Saved(path.parent, heading, datetime.fromtimestamp(path.stat().st_mtime)))
    return sorted(found, key=lambda saved: saved.changed, reverse=True)


def saved_with_id(id: str) -> Saved:
    for saved in all_saved():
        if saved.folder.name == id:
            return saved
    raise InputError("those edits are no longer there")
