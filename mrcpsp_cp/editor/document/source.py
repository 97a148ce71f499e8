"""The files that a plan is read from. They are held in memory, so no later step names a path."""

import hashlib
import io
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from mrcpsp_cp.formats.files import PLAN_SUFFIX, file_name, most_bytes, read_bytes
from mrcpsp_cp.formats.files import Source as File
from mrcpsp_cp.formats.json.plans import format_plan_json
from mrcpsp_cp.formats.loading import load_content
from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.formats.tables.loading import resources_beside
from mrcpsp_cp.formats.tables.resources import RESOURCES
from mrcpsp_cp.formats.tools.recognition import is_tool_file
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.remarks import silenced
from mrcpsp_cp.problem import InputError


@dataclass(frozen=True)
class Source:
    """The files that a plan is read from. A plan that starts empty has none.

    Attributes:
        files: Their contents by name. The first holds the tasks.
        resources: The name of the table of resources, if the user has said which it is.
        path: Where the first lies, if that is known.
        has_edits: Whether edits of it were saved, so that it must open whatever it holds.
    """

    files: Mapping[str, bytes]
    resources: str | None = None
    path: str = ""
    has_edits: bool = False

    @classmethod
    def at(cls, path: Path, resources: Path | None = None) -> Self:
        name = _as_text(path.name)
        files = {name: read_bytes(path)}
        chosen = None
        if resources:
            chosen = _as_text(resources.name)
            chosen = f"resources/{chosen}" if chosen == name else chosen
            files[chosen] = read_bytes(resources)
        elif not is_tool_file(files[name]) and (beside := resources_beside(path)):
            files[_as_text(beside.name)] = read_bytes(beside)
        return cls(files, chosen, _as_text(str(path.resolve())))

    @classmethod
    def uploaded(cls, files: Mapping[str, bytes]) -> Self:
        """Make a source of one uploaded file, of tasks and resources, or of several plans."""
        named = {_as_text(name.replace("\\", "/").split("/")[-1]): files[name] for name in files}
        for name, content in named.items():
            if not name.strip("."):
                raise InputError("a file has no name")
            if len(content) > (most := most_bytes(name)):
                raise InputError(f"{name}: it is larger than the limit of {most:,} bytes")
        if len(named) == 1:
            return cls(named)
        tasks = [name for name in named if "resource" not in name.lower()]
        folder = cls(named)
        tasks += [name for name in named if name not in tasks and _is_a_plan(folder.file(name))]
        if len(named) != 2 or len(tasks) != 1:
            companions = {
                each.name for name in tasks if (each := resources_beside(folder.file(name)))
            }
            tasks = [name for name in named if name not in companions]
            return cls.of_a_portfolio([folder.file(name) for name in tasks], Options())
        (resources,) = named.keys() - tasks
        return cls({name: named[name] for name in (*tasks, resources)}, resources)

    @classmethod
    def of_a_portfolio(cls, files: Sequence[File], options: Options) -> Self:
        """Several plans, joined and saved as one."""
        plan = load_content(files, options).content
        assert isinstance(plan, Plan)
        return cls({f"{file_name(plan.name)}{PLAN_SUFFIX}": format_plan_json(plan)})

    @property
    def name(self) -> str:
        return next(iter(self.files), "")

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.files.get(self.name, b"")).hexdigest()

    @cached_property
    def archive(self) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name, content in self.files.items():
                archive.writestr(name, content)
        return stream.getvalue()

    def file(self, name: str) -> zipfile.Path:
        """A path to one of the files in memory, for the readers. Messages give only its name."""
        archive = zipfile.ZipFile(io.BytesIO(self.archive))
        archive.filename = ""
        return zipfile.Path(archive, name)


def _as_text(name: str) -> str:
    return name.replace("\0", "").encode(errors="replace").decode()


def _is_a_plan(file: File) -> bool:
    with silenced(), suppress(InputError):
        plan = load_content([file], Options()).content
        titles = plan.columns if isinstance(plan, Plan) else []
        return {"capacity", "skills"}.isdisjoint(RESOURCES.meanings(titles))
    return False
