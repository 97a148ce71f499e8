"""One run of a method: it starts the search, watches it and finishes its schedule."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from mrcpsp_cp.choices import Form, Method
from mrcpsp_cp.heuristics.late import as_late_as_asked
from mrcpsp_cp.heuristics.old_teams import with_old_teams
from mrcpsp_cp.methods.catalogue import Driver
from mrcpsp_cp.methods.history import WithoutHistory
from mrcpsp_cp.methods.keeping_teams import keeping_teams
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.network.graph import Commitments, Network
from mrcpsp_cp.network.teams_as_modes import TeamsAsModes, TooManyTeams
from mrcpsp_cp.problem import InputError, Instance, Placements, Schedule
from mrcpsp_cp.problem.features import Feature
from mrcpsp_cp.problem.placement import Baseline
from mrcpsp_cp.results.result import Result
from mrcpsp_cp.search.context import Search
from mrcpsp_cp.search.limits import Limits
from mrcpsp_cp.search.polish import has_time_to_polish, polish, seconds_to_search
from mrcpsp_cp.search.settings import Settings
from mrcpsp_cp.search.start import bound_quickly
from mrcpsp_cp.search.supervision import Callback, supervise
from mrcpsp_cp.search.warm_start import resume
from mrcpsp_cp.stop import Stop


@dataclass(frozen=True)
class MethodRun:
    method: Method
    driver: Driver
    limits: Limits
    backend: Backend
    began: float
    callback: Callback | None
    baseline: Baseline

    def attempt(
        self,
        instance: Instance,
        warm_start: Placements | None,
        commitments: Commitments,
        patience: float | None,
    ) -> Result:
        """It gives up if it has no schedule after `patience` seconds."""
        if not instance.marks.done:
            return self._attempt(instance, warm_start, commitments, patience, lambda result: result)
        live = WithoutHistory(instance)
        return self._attempt(
            live.instance,
            warm_start and live.placements(warm_start),
            live.commitments(commitments),
            patience,
            partial(live.result, commitments=commitments),
        )

    def _attempt(
        self,
        instance: Instance,
        warm_start: Placements | None,
        commitments: Commitments,
        patience: float | None,
        whole: Callable[[Result], Result],
    ) -> Result:
        knows_skills = Feature.SKILLS in self.driver.support.features
        chooses_teams = knows_skills and self.backend.form is Form.INTERVAL
        if chooses_teams or not instance.needs_teams:
            network = Network.of(instance, commitments)
            return self._supervised(network, warm_start, patience, whole)
        try:
            as_modes = TeamsAsModes(instance)
            network = Network.of(as_modes.instance, as_modes.commitments(commitments))
        except TooManyTeams as cause:
            who = "the time-indexed form" if knows_skills else self.method
            advice = "Use hybrid, exact or annealing, in the interval form"
            raise InputError(f"{who} takes each team as a mode, but {cause}. {advice}") from None

        def with_teams(result: Result) -> Result:
            schedule = result.schedule and as_modes.schedule(result.schedule, commitments.started)
            started = None if result.started is None else commitments.started
            return whole(
                replace(
                    result, instance=instance, schedule=schedule, started=started, certificate=None
                )
            )

        warm_start = warm_start and as_modes.placements(warm_start)
        return self._supervised(network, warm_start, patience, with_teams)

    def _supervised(
        self,
        network: Network,
        warm_start: Placements | None,
        patience: float | None,
        translated: Callable[[Result], Result],
    ) -> Result:
        self.driver.require_suitable(network)
        waiting = Stop(patience)

        def is_fruitless() -> bool:
            return waiting.is_due and search.incumbent.schedule is None

        whole_run = self.limits.stop.within(None, is_fruitless if patience else None)
        before_polish = whole_run.within(seconds_to_search(network.instance, whole_run.remaining))
        limits = replace(self.limits, stop=before_polish)
        search = Search.of(network, limits, self.backend, self.method.value, self.began)
        with_polish = search.with_limits(stop=whole_run)

        def task() -> None:
            self._search(search, warm_start)
            if has_time_to_polish(with_polish):
                search.incumbent.tidy(partial(keeping_teams, with_polish, polish))
            if Feature.AS_LATE_AS_POSSIBLE in network.features:
                search.incumbent.tidy(partial(keeping_teams, with_polish, _as_late_as_asked))
            if warm_start:
                old = {**warm_start, **network.commitments.started}
                search.incumbent.tidy(partial(with_old_teams, network.instance, old=old))

        def finished(result: Result) -> Result:
            return replace(translated(result), baseline=self.baseline)

        def watch(result: Result) -> object:
            return self.callback and self.callback(finished(result))

        return finished(supervise(with_polish, task, self.callback and watch))

    def _search(self, search: Search, warm_start: Placements | None) -> None:
        if search.network.instance.needs_teams:
            from mrcpsp_cp.methods.with_teams import search_with_teams

            search_with_teams(search, self.method, Settings(**vars(self.driver.params)), warm_start)
            return
        bound_quickly(search)
        if warm_start is not None and not search.incumbent.is_settled:
            resume(search, warm_start)
        if not search.incumbent.is_settled:
            self.driver.run(search.from_incumbent())


def _as_late_as_asked(search: Search, schedule: Schedule) -> Schedule:
    return as_late_as_asked(search.network, schedule)
