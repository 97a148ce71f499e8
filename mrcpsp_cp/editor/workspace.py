"""One open plan: its history, its journal, and the search that may be running on it."""

from dataclasses import replace
from itertools import count
from threading import RLock

from mrcpsp_cp.editor.document.goal import TypedGoal
from mrcpsp_cp.editor.document.reading import Reading
from mrcpsp_cp.editor.document.source import Source
from mrcpsp_cp.editor.solving.outcomes import Outcome, Outcomes, Solved
from mrcpsp_cp.editor.versions.history import History, Version
from mrcpsp_cp.editor.versions.journal import Journal, Saved, all_saved
from mrcpsp_cp.editor.versions.steps import Levelled, Optimised, Read, Scenario, Step
from mrcpsp_cp.editor.wording import refusal
from mrcpsp_cp.plans.parts import Dates
from mrcpsp_cp.problem import InputError

_revisions = count(1)


class Workspace:
    """An open plan with its versions and schedules. Whoever reads or changes it holds `lock`.

    Attributes:
        revision: It rises whenever there is something new to show.
        news: What happened last, in words.
        before: The dates on screen until then.
        preview: The best schedule of a search that is still running.
        offers: Earlier edits of the same file, until a step is taken.
        alarm: What has gone wrong with saving or restoring the edits.
    """

    def __init__(self, source: Source) -> None:
        self.lock = RLock()
        self.history = History(source)
        self.journal = Journal(source)
        self.outcomes = Outcomes()
        self.revision = next(_revisions)
        self.news = ""
        self.before: Dates = {}
        self.preview: Solved | None = None
        self.offers: list[Saved] = []
        self.alarm = ""
        self._opened_at = self.revision
        self._changed_at: dict[str, int] = {}  # by tab

    @classmethod
    def opened(cls, source: Source, reading: Reading, goal: TypedGoal | None = None) -> "Workspace":
        """Read a source and level it. Raises `InputError` if no way of reading it could work."""
        workspace = cls(source)
        workspace.news = workspace._record(Read(reading=reading, goal=goal))
        account = workspace.history.current.account
        if account.problems and not account.has_choices:
            raise InputError(*account.problems)
        workspace._level()
        workspace.offers = [saved for saved in all_saved() if saved.is_of(source)]
        return workspace

    @classmethod
    def resumed(cls, saved: Saved) -> "Workspace":
        """Reopen a plan by replaying its saved steps, up to any that fails. They stay as saved."""
        workspace = cls(saved.source())
        taken = 0
        try:
            for step in saved.steps():
                workspace.history.take(step)
                taken += 1
        except (InputError, KeyError) as error:
            cause = refusal(error) if isinstance(error, InputError) else error
            workspace.alarm = f"Only the earlier of your edits could be made again: {cause}"
        if not taken:
            raise InputError("it holds no edits that can be read", place=saved.folder)
        workspace.journal.go_on_in(saved, taken)
        workspace.news = "Your edits are back"
        workspace._level()
        return workspace

    @property
    def current(self) -> Version:
        return self.history.current

    @property
    def outcome(self) -> Outcome:
        return self.preview or self.outcomes.of(self.current)

    def solved(self) -> Solved:
        if not isinstance(outcome := self.outcome, Solved):
            raise InputError("the plan has no schedule")
        return outcome

    def take(self, step: Step, tab: str, seen: int) -> None:
        """Apply a user's step, save it and level the plan, unless another tab has changed it.

        `seen` is the revision that the tab showed when the user began the step.
        """
        others = (revision for other, revision in self._changed_at.items() if other != tab)
        if max([self._opened_at, *others]) > seen:
            raise InputError("another tab changed the plan first, so this change was not made")
        before = self.current.dates
        news = self._record(step)
        self._save()
        self._level()
        self._save()
        self._announce(news, self.current.dates if isinstance(step, Scenario) else before)
        self._changed_at[tab] = self.revision

    def show(self, best: Solved) -> None:
        self.preview = best
        self._announce("", self.current.dates)

    def adopt(self, best: Solved | None) -> None:
        """Keep a finished search's best schedule. If it moves nothing, there is nothing to undo."""
        before = self.current.dates
        self.preview = None
        if best is None:
            self._announce("The search found no schedule", before)
            return
        is_new = best.dates != before or not self.current.is_levelled
        if is_new:
            self._record(Optimised())
            self._record_dates(best)
            self._save()
        self.outcomes.put(self.current, replace(best, result=replace(best.result, baseline={})))
        self._announce("Optimised" if is_new else "The search found nothing better", before)

    def _record(self, step: Step) -> str:
        news = self.history.take(step)
        self.journal.add(step)
        return news

    def _level(self) -> None:
        outcome = self.outcomes.of(self.current)
        if isinstance(outcome, Solved):
            is_known = self.current.is_levelled and outcome.dates == self.current.dates
            if not is_known:
                self._record_dates(outcome)

    def _record_dates(self, solved: Solved) -> None:
        old = self.current.dates
        moved = {key: placed for key, placed in solved.dates.items() if old.get(key) != placed}
        self._record(Levelled.model_construct(dates=moved, has_given_way=solved.has_given_way))

    def _save(self) -> None:
        try:
            self.journal.save()
            self.alarm = ""
        except OSError as error:
            self.alarm = f"Your edits are not being saved. {error.filename}: {error.strerror}"
        self.offers = []

    def _announce(self, news: str, before: Dates) -> None:
        self.news = news
        self.before = before
        self.revision = next(_revisions)
