"""What a built library says of itself, in a file beside it."""

import hashlib
import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self

ROOT = Path(__file__).parents[2]
_NAME = "kernels.json"


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


@dataclass(frozen=True)
class Manifest:
    library: str  # the file's name
    system: str
    levels: list[str]  # of processor, from the lowest
    checks_bounds: bool
    sources: dict[str, str]  # the digest of each file that it was made from, by path from `ROOT`

    @classmethod
    def read(cls, folder: Path) -> Self | None:
        """None if no whole library is there."""
        try:
            manifest = cls(**json.loads((folder / _NAME).read_bytes()))
        except (OSError, ValueError, TypeError):
            return None
        return manifest if (folder / manifest.library).exists() else None

    def write(self, folder: Path) -> None:
        (folder / _NAME).write_text(json.dumps(asdict(self), indent=1))

    @staticmethod
    def remove(folder: Path) -> None:
        (folder / _NAME).unlink(missing_ok=True)

    def changed_sources(self) -> list[str]:
        """An installed package has the kernels' sources, and not those of the build."""
        present = [path for path in self.sources if (ROOT / path).exists()]
        return [path for path in present if digest(ROOT / path) != self.sources[path]]
