"""What a search gives back."""

from typing import TYPE_CHECKING, Any

from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.plans.values import tidied
from mrcpsp_cp.results.data import ResultData
from mrcpsp_cp.results.document import document
from mrcpsp_cp.results.notebook import notebook_html
from mrcpsp_cp.results.plans import solved_plan
from mrcpsp_cp.results.rows import for_a_table, schedule_rows
from mrcpsp_cp.results.summary import summary

if TYPE_CHECKING:
    import pandas as pd


class Result(ResultData):
    """The best schedule found, if any, and what is proved about it.

    Attributes:
        instance: The problem that was solved.
        status: Whether there is a schedule, and whether the answer is proved.
        schedule: The best one found. It has passed the checker.
        lower_bound: No schedule has a lower value.
        runtime: The seconds taken.
        method: The name of the search.
        history: Each gain in the value or the bound, with its time and source.
        statistics: Counts of the work done, such as the schedules generated.
        warnings: Those from reading the instance, and then those from the search.
        interrupted: Whether Ctrl-C or the callback ended the search.
        now: If it is not 0, the proofs take the work that started before it as given.
        has_own_constraints: Whether the proofs are about an `OpenModel`, not the instance alone.
        finding: What an `OpenModel` has proved that is no proof about `value`, in words.
        started: The work that started before `now`, where there is no schedule to show it.
        certificate: The prices that prove the lower bound, where prices do.
        baseline: By activity, its start and finish in the warm start, or else in the plan's file.
        forecast: The `time` by which the dynamic program expects to settle its `cutoff`, if it is
            at work on a long one. It is not saved.
    """

    @property
    def plan(self) -> Plan | None:
        """A new copy of the plan as it was solved, with this schedule as its `dates`.

        It is None for an instance that no plan gave, or that a program has altered since.
        """
        solved = solved_plan(self)
        return tidied(solved) if solved else None

    def summary(self) -> str:
        """The result in a few sentences."""
        return summary(self)

    def rows(self) -> list[dict[str, Any]]:
        """One record for each activity, with the input's ids and its mode numbers from 1."""
        return schedule_rows(self)

    def to_dict(self) -> dict[str, Any]:
        """The result document: plain values that `json.dumps` accepts."""
        return document(self)

    def to_frame(self) -> "pd.DataFrame":
        """The schedule as a pandas data frame, one row for each activity."""
        import pandas as pd

        return pd.DataFrame(self.rows())

    def __repr__(self) -> str:
        return f"<Result {self.status}: {self.objective} {self.value}, bound {self.lower_bound}>"

    def _repr_html_(self) -> str:
        return notebook_html(self.summary(), list(map(for_a_table, self.rows())))
