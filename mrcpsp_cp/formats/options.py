"""What a user can say about how a file is read, and what reading gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from mrcpsp_cp.formats.files import Source
from mrcpsp_cp.problem import Calendar, InputError, Instance, Objective
from mrcpsp_cp.problem.errors import choose


class Aim(NamedTuple):
    """What to minimise. Whatever is None stays as the file has it."""

    objective: Objective | str | None = None
    cost: str | None = None
    period_cost: Decimal | float | None = None

    def completed(self, earlier: "Aim") -> "Aim":
        """With what an earlier run had, unless this asks for another objective."""
        own = self.changes()
        if own and choose(Objective, own["objective"], "the objective") != earlier.objective:
            return self
        return earlier._replace(**own)

    def changes(self) -> dict[str, Any]:
        """The fields of `Instance` to replace."""
        changes = {name: value for name, value in self._asdict().items() if value not in (None, "")}
        if changes.keys() - {"objective"}:
            objective = changes.setdefault("objective", Objective.COST)
            if choose(Objective, objective, "the objective") is not Objective.COST:
                raise InputError(f"--cost and --period-cost are for the cost, not the {objective}")
        return changes


@dataclass(frozen=True)
class Options:
    """As `read` describes them."""

    resources: Path | None = None
    calendar: Calendar | None = None
    aim: Aim = field(default_factory=Aim)
    columns: Mapping[str, str] = field(default_factory=dict)
    hours_per_day: float | None = None
    project: str | None = None
    over_capacity: str | None = None

    @property
    def minutes_per_day(self) -> int | None:
        if self.hours_per_day is not None and not 1 / 60 <= self.hours_per_day <= 24:
            raise InputError(f"a working day has up to 24 hours, and not {self.hours_per_day:g}")
        return None if self.hours_per_day is None else round(60 * self.hours_per_day)


class Loaded(NamedTuple):
    """An instance, and the other files that were read for it."""

    instance: Instance
    companions: list[Source]
