"""How a model counts ends and scores: from their least values, so that numbers stay small."""

from typing import NamedTuple

from mrcpsp_cp.models.toolkit import Expression


class End(NamedTuple):
    """A time within `times`, as a variable that counts from the first of them."""

    past: Expression
    times: range

    @property
    def time(self) -> Expression:
        return self.past + self.times.start if self.times.start else self.past


class Scale(NamedTuple):
    """Maps scores to the model's objective, which has the same order but no needless size.

    A score is `origin` + `unit` * major + minor, and the objective is `weight` * major + minor.
    """

    origin: int
    unit: int = 1
    weight: int = 1

    def score(self, objective: int) -> int:
        major, minor = divmod(objective, self.weight)
        return self.origin + self.unit * major + minor

    def objective(self, score: int) -> int:
        """The highest objective at this score or less."""
        major, minor = divmod(score - self.origin, self.unit)
        return self.weight * major + min(minor, self.weight - 1)
