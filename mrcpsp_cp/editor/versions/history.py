"""The versions of a plan, for undoing and redoing, and those that are kept as scenarios."""

from dataclasses import dataclass, field, replace

from mrcpsp_cp.editor.document.reading import Account, read_source
from mrcpsp_cp.editor.document.source import Source
from mrcpsp_cp.editor.edits.draft import Draft, Edit
from mrcpsp_cp.editor.versions.steps import Levelled, Optimised, Read, Scenario, Step, Travel
from mrcpsp_cp.plans.parts import Dates
from mrcpsp_cp.plans.plan import Plan
from mrcpsp_cp.problem import InputError


@dataclass(eq=False)
class Version:
    """One state of a plan, with its dates. Its `plan` is never changed.

    Attributes:
        label: What made it, in words.
        before: The version that it was made from, unless it was read from the source.
        dates: Its own once it `is_levelled`, and until then the last that were good.
        has_given_way: Whether its soft rules could not all be met.
    """

    label: str
    plan: Plan
    account: Account
    before: "Version | None" = None
    dates: Dates = field(default_factory=dict)
    is_levelled: bool = False
    has_given_way: bool = False

    def lineage(self) -> list["Version"]:
        """This version and all that it was made from, back to the one that was read."""
        versions = [self]
        while versions[-1].before:
            versions.append(versions[-1].before)
        return versions


class History:
    """A plan's undo, redo and scenarios. A step that raises `InputError` changes nothing."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.done: list[Version] = []
        self.undone: list[Version] = []
        self.scenarios: dict[str, Version] = {}
        self._unused_key = 0

    @property
    def current(self) -> Version:
        return self.done[-1]

    def take(self, step: Step) -> str:
        """Apply a step, and return what happened, in words."""
        match step:
            case Read():
                return self._read(step)
            case Edit():
                return self._edit(step)
            case Travel():
                return self._undo() if step.kind == "undo" else self._redo()
            case Scenario():
                return self._scenario(step)
            case Optimised():
                return self._add(replace(self.current, label="Optimised", before=self.current))
            case Levelled():
                version = self.current
                dates = {**version.dates, **step.dates}
                version.dates = {task.key: dates[task.key] for task in version.plan.work}
                version.has_given_way = step.has_given_way
                version.is_levelled = True
                return version.label

    def _add(self, version: Version) -> str:
        self.done.append(version)
        self.undone.clear()
        self._unused_key = max([self._unused_key, *(task.key + 1 for task in version.plan.tasks)])
        return version.label

    def _read(self, step: Read) -> str:
        plan, account = read_source(self.source, step.reading)
        if step.goal:
            plan.goal = step.goal.read().over(plan.goal)
        elif self.done:
            plan.goal = self.current.plan.goal
        label = "Read the file again" if self.done else f"Opened {self.source.name or 'a new plan'}"
        return self._add(Version(label, replace(plan, dates={}), account, dates=plan.dates))

    def _edit(self, edit: Edit) -> str:
        old = self.current
        if old.account.problems:
            raise InputError("the file has not been read yet")
        draft = Draft(old.plan, old.dates, self._unused_key)
        label = edit.apply(draft)
        new = Version(label, draft.plan, old.account, old, draft.dates)
        new.has_given_way = old.has_given_way
        return self._add(new)

    def _undo(self) -> str:
        if len(self.done) == 1:
            raise InputError("there is nothing to undo")
        self.undone.append(self.done.pop())
        return f"Undid: {self.undone[-1].label}"

    def _redo(self) -> str:
        if not self.undone:
            raise InputError("there is nothing to redo")
        self.done.append(self.undone.pop())
        return f"Redid: {self.current.label}"

    def _scenario(self, step: Scenario) -> str:
        name = step.name
        if step.kind == "keep scenario":
            if not name or name in self.scenarios:
                raise InputError(
                    f'a scenario is already called "{name}"' if name else "give a name"
                )
            if not self.current.is_levelled:
                raise InputError("a plan without a schedule cannot be kept as a scenario")
            self.scenarios[name] = self.current
            return f'Kept the scenario "{name}"'
        scenario = self.scenario(name)
        if step.kind == "open scenario":
            return self._add(replace(scenario, label=f'Opened the scenario "{name}"'))
        del self.scenarios[name]
        return f'Deleted the scenario "{name}"'

    def scenario(self, name: str) -> Version:
        if name not in self.scenarios:
            raise InputError(f'no scenario is called "{name}"')
        return self.scenarios[name]
