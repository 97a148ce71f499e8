"""Checks a file of Ghent's solutions against one instance, or a folder or archive of them."""

from pathlib import Path

from mrcpsp_cp.bench.sources import find_instances
from mrcpsp_cp.formats.benchmarks.ghent import read_solutions, saved_solution
from mrcpsp_cp.formats.benchmarks.reference import read_reference
from mrcpsp_cp.formats.loading import load
from mrcpsp_cp.problem import InputError
from mrcpsp_cp.problem.errors import located


def verify_solutions(
    instances: Path, solutions: Path, reference: Path | None
) -> tuple[list[str], bool]:
    """A report, and whether every schedule that has its instance there is valid."""
    # Ghent names a set's bounds file MM50_0.csv, and its solutions MM50_*.csv.
    reference = reference or solutions.with_name(f"{solutions.stem.split('_')[0]}_0.csv")
    if not reference.exists():
        raise InputError(
            f"{solutions}: its schedules go by ID, and there is no {reference} to give their "
            "instances. Name Ghent's bounds file with --reference"
        )
    names = {id: name for name, id in read_reference(reference).ids.items()}
    sources = find_instances([str(instances)])
    listed = read_solutions(solutions)
    lines = []
    checked = 0
    valid = 0
    for id, value, numbers in listed:
        if (name := names.get(id)) in sources:
            instance = load(sources[name]).instance
            with located(f"{solutions}, ID {id}"):
                violations = saved_solution(instance, value, numbers).violations(instance)
            lines += [f"{name} (ID {id}): {violation}" for violation in violations]
            checked = checked + 1
            valid = valid + (not violations)
    if not checked:
        raise InputError(f"{solutions}: none of its {len(listed)} schedules is for {instances}")
    lines.append(f"{valid} of {checked} schedules are valid.")
    if checked < len(listed):
        lines.append(
            f"The other {len(listed) - checked} are for instances that are not in {instances}."
        )
    return lines, valid == checked
