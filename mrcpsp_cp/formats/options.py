"""What a user can say about how a file is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from mrcpsp_cp.choices import Excess
from mrcpsp_cp.formats.files import Source
from mrcpsp_cp.problem import Calendar, InputError, Objective
from mrcpsp_cp.problem.errors import choose
from mrcpsp_cp.problem.ways_out import Way


class ObjectiveOptions(NamedTuple):
    """What to minimise. Whatever is None stays as the file has it."""

    objective: Objective | str | None = None
    cost: str | None = None
    period_cost: Decimal | float | None = None

    def completed(self, earlier: "ObjectiveOptions") -> "ObjectiveOptions":
        """With what an earlier run had, unless this asks for another objective."""
        changes = self.changes()
        if changes and _named(changes["objective"]) != earlier.objective:
            return self
        return earlier._replace(**changes)

    def changes(self) -> dict[str, Any]:
        """The fields of `Instance` to replace."""
        changes = {name: value for name, value in self._asdict().items() if value not in (None, "")}
        if changes.keys() - {"objective"}:
            objective = changes.setdefault("objective", Objective.COST)
            if _named(objective) is not Objective.COST:
                raise InputError(
                    f"a budget and a price of time are for the cost, not the {objective}",
                    way=Way.CHOOSE_THE_OBJECTIVE,
                    about=["cost"],
                )
        return changes


def _named(objective: object) -> Objective:
    return choose(Objective, objective, "the objective")


@dataclass(frozen=True)
class Options:
    """As `read` describes them."""

    resources: Source | None = None
    calendar: Calendar | None = None
    objective: ObjectiveOptions = field(default_factory=ObjectiveOptions)
    columns: Mapping[str, str] = field(default_factory=dict)
    hours_per_day: float | None = None
    project: str | None = None
    over_capacity: str | None = None
    capacities: Mapping[str, Decimal] = field(default_factory=dict)
    now: str | None = None

    @property
    def remedy(self) -> Excess | None:
        return choose(Excess, self.over_capacity, "over_capacity") if self.over_capacity else None

    @property
    def minutes_per_day(self) -> int | None:
        if self.hours_per_day is not None and not 1 / 60 <= self.hours_per_day <= 24:
            raise InputError(f"a working day has up to 24 hours, and not {self.hours_per_day:g}")
        return None if self.hours_per_day is None else round(60 * self.hours_per_day)
