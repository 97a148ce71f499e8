"""Makes the library and its manifest, in several processes."""

import os
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing import get_context
from pathlib import Path

from kernel_build import sources
from kernel_build.emitting import Lowered, emit, emit_probes
from kernel_build.linking import link
from kernel_build.targets import Target
from mrcpsp_cp.native.manifest import Manifest

_MOST_PROCESSES = 6  # each takes up to 1 GB
_VECTORISED = "proofs"  # the heuristics' loops are too short to gain


def build(folder: Path, target: Target, *, checks_bounds: bool) -> None:
    levels = target.levels[:1] if checks_bounds else target.levels
    manifest = Manifest(
        target.library, target.zig_triple, list(levels), checks_bounds, sources.digests()
    )
    if Manifest.read(folder) == manifest:
        return
    print(f"Compiling the kernels into {folder}. This takes about a minute.", file=sys.stderr)
    began = time.monotonic()
    objects = _objects(target, levels, checks_bounds)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        files = [Path(scratch, f"{number}.o") for number in range(len(objects))]
        for file, code in zip(files, objects, strict=True):
            file.write_bytes(code)
        link(files, target, Path(scratch, target.library))
        # A program that is running keeps the old file, and none sees the new with the old manifest.
        Manifest.remove(folder)
        Path(scratch, target.library).replace(folder / target.library)
    manifest.write(folder)
    print(f"Compiled in {time.monotonic() - began:.0f} s.", file=sys.stderr)


def _objects(target: Target, levels: tuple[str, ...], checks_bounds: bool) -> list[bytes]:
    """One for each package and level. numba's settings are ours, whatever the user's are."""
    for name in [name for name in os.environ if name.startswith("NUMBA_")]:
        del os.environ[name]
    os.environ["NUMBA_OPT"] = "0"  # `emit` optimises, once
    os.environ["NUMBA_CPU_NAME"] = "generic"

    count = min(os.cpu_count() or 1, _MOST_PROCESSES)
    with ProcessPoolExecutor(count, get_context("spawn"), max_tasks_per_child=1) as pool:
        lowering = {pool.submit(_lower, name, checks_bounds): name for name in sources.PACKAGES}
        emitting = {}
        for done in as_completed(lowering):
            package = lowering[done]
            for level in levels:
                emitting[package, level] = pool.submit(
                    emit, done.result(), target, level, vectorises=package == _VECTORISED
                )
        objects = [emitting[key].result() for key in sorted(emitting)]
    return [*objects, emit_probes(target)] if target.is_x86 else objects


def _lower(package: str, checks_bounds: bool) -> list[Lowered]:
    from kernel_build.lowering import lower

    return lower(package, checks_bounds=checks_bounds)
