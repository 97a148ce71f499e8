"""The one place that says which sizes of number each solver can be trusted with.

A model is first made small where that is exact: amounts lose their common factor, sums of
amounts are added digit by digit, and the objective counts from its least value. What is still
large gets safe settings from CP-SAT. Any other solver is then not asked, and the run says why.
"""

from typing import Any, NamedTuple


class Trust(NamedTuple):
    digit: int  # the largest coefficient in rows that we are free to split or to round
    factor: int  # the largest coefficient, and the widest range of a variable
    total: int  # the largest value of a variable or a sum


class Magnitudes(NamedTuple):
    """The largest `factor` and `total` in a model, in the sense of `Trust`."""

    factor: int
    total: int


class TooLarge(Exception):
    """A solver cannot be trusted with a model. The message is for the user."""

    def __init__(self, solver: str, cause: str) -> None:
        advice = "" if solver == "ortools" else ", or the back end cpsat"
        super().__init__(
            f'"{solver}" was not asked for a proof, since it cannot be trusted with {cause}. '
            f"Use larger units{advice}."
        )


CP_SAT = Trust(10**15, 2**62, 2**62)
_32_BITS = Trust(2**12, 2**30, 2**30)
# A MIP solver takes 0.000001 for 0, so a factor near a million can hide a whole unit.
_FLOATING_POINT = Trust(2**10, 10**5, 10**8)
_COUNTS_IN_32_BITS = {"pumpkin", "choco", "exact", "z3", "gcs"}  # or in more

SMALL_DIGITS = 7
"""CP-SAT's presolve overflows from about 4e9, and it multiplies and adds the numbers given."""

_LARGEST_AREA = 2**56


def trust_in(solver: str) -> Trust:
    if solver == "ortools":
        return CP_SAT
    return _32_BITS if solver in _COUNTS_IN_32_BITS else _FLOATING_POINT


def require_trust(solver: str, found: Magnitudes) -> None:
    trust = trust_in(solver)
    if found.factor > trust.factor:
        raise TooLarge(solver, f"factors above {trust.factor:,}, and this has {found.factor:,}")
    if found.total > trust.total:
        raise TooLarge(solver, f"sums above {trust.total:,}, and this has {found.total:,}")


def safe_settings(area: int) -> dict[str, Any]:
    """CP-SAT 9.15's parameters for a model with a number of more than `SMALL_DIGITS` digits.

    `area` is the largest product of a renewable capacity and a time.
    """
    settings: dict[str, Any] = {
        "presolve_inclusion_work_limit": 0,  # OR-Tools 5293
        "use_new_integer_conflict_resolution": False,  # too young to trust near overflow
    }
    if area > _LARGEST_AREA:
        # Whatever multiplies a demand by a duration would overflow: the presolve, and the linear
        # program, which then aborts the process. Further workers would bring their own.
        settings |= {"cp_model_presolve": False, "linearization_level": 0, "num_workers": 1}
    return settings


def whole_bound(bound: float, reach: int) -> int:
    """A floating-point bound as an integer that is surely no higher than the truth.

    `reach` is the most that the objective's terms add up to, since they may have cancelled.
    """
    return -int((1e-6 + reach * 1e-14 - bound) // 1)
