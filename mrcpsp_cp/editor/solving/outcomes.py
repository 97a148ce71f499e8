"""What comes of each version of a plan: a schedule, or the reason why there is none."""

from collections import OrderedDict
from dataclasses import dataclass, replace
from functools import cached_property

from mrcpsp_cp.editor.document.dates import axis_of
from mrcpsp_cp.editor.solving import conflicts
from mrcpsp_cp.editor.solving.conflicts import Trouble
from mrcpsp_cp.editor.solving.levelling import (
    as_it_was,
    first_levelling,
    repaired,
    with_soft_rules_back,
)
from mrcpsp_cp.editor.versions.history import Version
from mrcpsp_cp.plans.conversion.instance import converted
from mrcpsp_cp.plans.origin import Origin, origin_in
from mrcpsp_cp.plans.parts import Dates
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import InputError, Instance, Schedule
from mrcpsp_cp.report.gantt.axis import Axis
from mrcpsp_cp.report.gantt.facts import Facts
from mrcpsp_cp.results.result import Result

_REMEMBERED = 8


@dataclass(frozen=True)
class Solved:
    """A plan with a schedule. `instance` has its soft rules, which the result's may lack."""

    plan: Plan
    instance: Instance
    result: Result

    @property
    def schedule(self) -> Schedule:
        assert self.result.schedule
        return self.result.schedule

    @property
    def has_given_way(self) -> bool:
        return self.instance.has_soft_rules and not self.result.instance.has_soft_rules

    @property
    def origin(self) -> Origin:
        return origin_in(self.instance)

    @property
    def keys(self) -> tuple[int, ...]:
        return self.origin.keys

    @cached_property
    def dates(self) -> Dates:
        return self.origin.dates_of(self.result.instance, self.schedule)

    @cached_property
    def axis(self) -> Axis:
        return axis_of(self.plan, self.origin)

    @cached_property
    def facts(self) -> Facts:
        return Facts(self.result.instance, self.schedule, self.keys)


Outcome = Solved | Trouble | None
"""None for a plan without tasks."""


class Outcomes:
    """The schedule or conflict of each version. Only the latest few are kept, for memory."""

    def __init__(self) -> None:
        self._known: OrderedDict[Version, Outcome] = OrderedDict()

    def of(self, version: Version) -> Outcome:
        outcome = self._known[version] if version in self._known else self._work_out(version)
        self.put(version, outcome)
        return outcome

    def put(self, version: Version, outcome: Outcome) -> None:
        self._known[version] = outcome
        self._known.move_to_end(version)
        if len(self._known) > _REMEMBERED:
            self._known.popitem(last=False)

    def last_good(self, version: Version) -> Solved | None:
        for earlier in version.lineage():
            if earlier.is_levelled and isinstance(outcome := self.of(earlier), Solved):
                return outcome
        return None

    def _work_out(self, version: Version) -> Outcome:
        plan = version.plan
        if not plan.work:
            return None
        try:
            instance = converted(plan)
            result = self._result(version, instance)
            if result.schedule is None:
                return conflicts.of_a_result(plan, result)
            solved = Solved(plan, instance, result)
            _ = solved.dates  # they may lie past the year 9999
        except InputError as error:
            return conflicts.of_an_error(plan, error)
        return solved

    def _result(self, version: Version, instance: Instance) -> Result:
        if version.before is None and not version.dates:
            return first_levelling(instance)
        problem = instance.relaxed if version.has_given_way else instance
        old = origin_in(instance).placements(version.dates)
        is_as_saved = version.is_levelled or version.before is None
        if is_as_saved and (result := as_it_was(problem, old)):
            return result
        if version.before is None and (result := as_it_was(instance.relaxed, old)):
            return result
        if result := self._same_as_before(version, problem):
            return result
        return with_soft_rules_back(instance, repaired(problem, old))

    def _same_as_before(self, version: Version, problem: Instance) -> Result | None:
        """The earlier result, proof and all, if the edit has left the problem as it was."""
        before = self._known.get(version.before) if version.before else None
        if not isinstance(before, Solved) or before.result.lower_bound is None:
            return None
        old = before.result.instance
        is_same = (old.objective, old.fingerprint) == (problem.objective, problem.fingerprint)
        has_same_order = [r.name for r in old.resources] == [r.name for r in problem.resources]
        if is_same and has_same_order:
            return replace(before.result, instance=problem, warnings=(), baseline={})
        return None
