"""What a search gives back."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import TYPE_CHECKING, Any, NamedTuple

from mrcpsp_cp.problem.activity import GROUP_SEPARATOR
from mrcpsp_cp.problem.certificate import Certificate
from mrcpsp_cp.problem.costs import as_number
from mrcpsp_cp.problem.instance import Instance
from mrcpsp_cp.problem.objective import Objective
from mrcpsp_cp.problem.schedule import Placements, Schedule
from mrcpsp_cp.problem.unit import Unit

if TYPE_CHECKING:
    import pandas as pd

RESULT_FORMAT_VERSION = 2
"""The newest. Only tardiness, cost and hours of the day need it; other results are version 1."""


class Status(StrEnum):
    """`OPTIMAL` and `INFEASIBLE` are proofs; `UNKNOWN` is neither a schedule nor a proof."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class Progress(NamedTuple):
    """The best value and lower bound after `time` seconds, and the search that last moved one."""

    time: float
    value: float | None
    lower_bound: float | None
    source: str


@dataclass(frozen=True, repr=False)
class Result:
    """The best schedule found, if any, and what is proved about it.

    If `now` is not 0, the proofs take the work that started before that time as given. Where
    there is no schedule to show that work, `started` holds it. With `has_own_constraints` the
    proofs are about an `OpenModel`, and not about the instance alone. Where prices prove the
    lower bound, they are its `certificate`. `warnings` begin with those from reading the instance.
    """

    instance: Instance
    status: Status
    schedule: Schedule | None = None
    lower_bound: float | None = None
    runtime: float = 0.0
    method: str = ""
    history: tuple[Progress, ...] = ()
    statistics: Mapping[str, int] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    interrupted: bool = False
    now: int = 0
    has_own_constraints: bool = False
    started: Placements | None = None
    certificate: Certificate | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "status", Status(self.status))
        doubts = dict.fromkeys((*self.instance.provenance.warnings, *self.warnings))
        object.__setattr__(self, "warnings", tuple(doubts))

    @property
    def objective(self) -> Objective:
        return self.instance.objective

    @property
    def value(self) -> float | None:
        return None if self.schedule is None else self.schedule.value(self.instance)

    @property
    def makespan(self) -> int | None:
        return None if self.schedule is None else self.schedule.makespan(self.instance)

    @property
    def gap(self) -> float | None:
        """The share of the value by which a better schedule could at most undercut it."""
        value = self.value
        if value is None or self.lower_bound is None:
            return None
        return (value - self.lower_bound) / max(abs(value), 1)

    def summary(self) -> str:
        """The result in a few sentences."""
        from mrcpsp_cp.problem.summary import summary

        return summary(self)

    def rows(self) -> list[dict[str, Any]]:
        """One record for each activity, with the input's ids and its mode numbers from 1."""
        return [] if self.schedule is None else self._rows(self.schedule.placements())

    def _rows(self, placements: Placements) -> list[dict[str, Any]]:
        instance, calendar = self.instance, self.instance.calendar
        named = any(activity.name for activity in instance.activities)
        modes_named = any(m.name for activity in instance.activities for m in activity.modes)
        has_targets = any(activity.target is not None for activity in instance.activities)
        grouped = any(activity.outline for activity in instance.activities)
        rows = []
        for j, (m, start) in placements.items():
            activity = instance.activities[j]
            finish = instance.finish(j, m, start)
            row: dict[str, Any] = {"project": instance.projects[activity.project].name}
            row["id"] = activity.id
            if named:
                row["name"] = activity.name
            row["mode"] = m + 1
            if modes_named:
                row["mode_name"] = activity.modes[m].name
            row |= {"start": start, "finish": finish}
            if has_targets:
                late = None if activity.target is None else max(0, finish - activity.target)
                row |= {"target": activity.target, "late": late}
            if calendar:
                # A milestone falls on the last day of the work before it.
                last = calendar.moment(finish, finishing=True)
                row |= {"start_date": min(calendar.moment(start), last), "finish_date": last}
            if grouped:
                row["group"] = GROUP_SEPARATOR.join(activity.outline)
            rows.append(row)
        return rows

    def to_dict(self) -> dict[str, Any]:
        """The result document: plain values that `json.dumps` accepts."""
        is_new = self.objective in (Objective.TARDINESS, Objective.COST)
        is_new |= bool(self.instance.calendar and self.instance.calendar.has_hours)
        document = {
            "format_version": RESULT_FORMAT_VERSION if is_new else 1,
            "instance": self.instance.name,
            "fingerprint": "" if self.has_own_constraints else self.instance.fingerprint,
            "method": self.method,
            "status": self.status.value,
            "objective": self.objective.value,
            "value": self.value,
            "lower_bound": self.lower_bound,
            "makespan": self.makespan,
            "runtime": round(self.runtime, 3),
            "now": self.now,
            "interrupted": self.interrupted,
            "warnings": list(self.warnings),
            "statistics": dict(self.statistics),
            "history": [p._replace(time=round(p.time, 3))._asdict() for p in self.history],
            "activities": self.rows(),
        }
        if costs := self.instance.objective_function.costs:
            document["cost"] = self.instance.resources[costs.resource].name
            document["period_cost"] = as_number(Decimal(self.instance.period_cost))
        if self.instance.time_unit.parts > 1 or self.instance.unit != Unit():
            document["unit"] = asdict(self.instance.time_unit)
        if notes := self.instance.provenance.notes:
            document["reading"] = list(notes)
        if proof := self.certificate:
            document["certificate"] = asdict(proof) | {"modes": [*map(list, proof.modes)]}
        if self.started is not None:
            keys = "project", "id", "mode", "start"
            document["started"] = [{k: row[k] for k in keys} for row in self._rows(self.started)]
        if calendar := self.instance.calendar:
            document["calendar"] = calendar.to_dict()
            document["activities"] = [
                row | {key: str(row[key]) for key in ("start_date", "finish_date")}
                for row in self.rows()
            ]
        return document

    def to_frame(self) -> "pd.DataFrame":
        """The schedule as a pandas data frame, one row for each activity."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def __repr__(self) -> str:
        return f"<Result {self.status}: {self.objective} {self.value}, bound {self.lower_bound}>"

    def _repr_html_(self) -> str:
        from mrcpsp_cp.problem.notebook import notebook_html

        return notebook_html(self.summary(), self.rows())
