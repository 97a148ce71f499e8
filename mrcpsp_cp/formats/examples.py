"""The instances that ship with the package."""

from pathlib import Path

from mrcpsp_cp.formats.files import write_atomically, writing
from mrcpsp_cp.problem import InputError

_PACKAGE = Path(__file__).parents[1]


def examples_folder() -> Path:
    """A wheel carries them inside the package; a checkout keeps them beside it."""
    return next(filter(Path.is_dir, (_PACKAGE / "instances", _PACKAGE.parent / "instances")))


def copy_examples(folder: Path) -> None:
    """Copy them, unless that would replace a file that differs, so that nobody's work is lost."""
    source = examples_folder()
    files = filter(Path.is_file, source.rglob("*"))
    originals = {folder / file.relative_to(source): file for file in files}
    with writing(folder):
        for target in filter(Path.exists, originals):
            if target.read_bytes() != originals[target].read_bytes():
                raise InputError("an example would replace it. Name a new folder", place=target)
        for target, file in originals.items():
            if not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                write_atomically(target, file.read_bytes())
