"""The portfolio format of the MISTA 2013 Challenge: a list of PSPLIB files that share resources."""

import posixpath
import zipfile

from mrcpsp_cp.formats.benchmarks.psplib import parse_psplib
from mrcpsp_cp.formats.benchmarks.words import Words
from mrcpsp_cp.formats.files import InputFile, Source, read_text
from mrcpsp_cp.problem import InputError, Instance, Project
from mrcpsp_cp.problem.errors import located
from mrcpsp_cp.problem.limits import Limit
from mrcpsp_cp.problem.variants.portfolio import LOCAL, merge_projects


def is_mista(text: str) -> bool:
    """Whether three numbers are followed by a file name."""
    words = text[:2000].split()[:4]
    is_number = [word.lstrip("-").replace(".", "").isdigit() for word in words]
    return is_number == [True, True, True, False] and any(mark in words[3] for mark in "./\\")


def project_files(text: str, source: Source) -> list[Source]:
    """The files that a portfolio names, whether or not it is otherwise sound."""
    return [_beside(source, word) for word in text.split() if not word.lstrip("-").isdigit()]


def parse_mista(text: str, source: Source) -> tuple[Instance, list[Source]]:
    """The portfolio, and the project files that it names."""
    words = Words(text, str(source))
    projects = []
    files = []
    parts = []
    for p in range(1, words.number("the number of projects", least=1, limit=Limit.PROJECTS) + 1):
        release = words.number(f"the release date of project {p}")
        critical_path = words.number(f"the critical path of project {p}")
        projects.append(Project(str(p), release, critical_path))
        files.append(_beside(source, words.word(f"the file of project {p}")))
        with located(words.place):
            parts.append(parse_psplib(read_text(files[-1]), str(files[-1])))
            Limit.ACTIVITIES.enforce(sum(len(part.activities) for part in parts))
    count = words.number("the number of resources", limit=Limit.RESOURCES)
    shared = [words.number(f"the capacity of resource {k + 1}", least=LOCAL) for k in range(count)]
    words.require_end("the last capacity")
    for file, part in zip(files, parts, strict=True):
        if len(part.resources) != count:
            raise InputError(
                f"{count} resources are listed, but {file} has {len(part.resources)}",
                place=words.place,
            )
    with located(str(source)):
        return merge_projects(projects, parts, shared), files


def _beside(source: Source, relative: str) -> Source:
    relative = relative.replace("\\", "/")
    if isinstance(source, InputFile):
        raise InputError("it names other files beside it, so give its path", place=source)
    if isinstance(source, zipfile.Path):
        member = posixpath.join(posixpath.dirname(source.at), relative)
        return zipfile.Path(source.root, posixpath.normpath(member))
    return source.parent / relative
