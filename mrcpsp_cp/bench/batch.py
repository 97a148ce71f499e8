"""A batch: which runs are still to do, and doing them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass

from mrcpsp_cp.bench.cluster import connected, run_on_cluster
from mrcpsp_cp.bench.job import Job
from mrcpsp_cp.bench.local import run_locally
from mrcpsp_cp.bench.record import Record, Run, Settings
from mrcpsp_cp.choices import Method
from mrcpsp_cp.formats.files import Source
from mrcpsp_cp.formats.loading import load
from mrcpsp_cp.formats.migrations import old_fingerprint
from mrcpsp_cp.formats.options import Options
from mrcpsp_cp.methods.catalogue import driver
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.plans.goal import Goal
from mrcpsp_cp.problem import InputError, Instance, Objective
from mrcpsp_cp.search.limits import cores, require_limits


def share_cores(jobs: int, workers: int | None) -> int:
    """The cores for each of `jobs` local runs, which together may not exceed the machine's."""
    workers = max(1, cores() // jobs) if workers is None else workers
    if jobs > 1 and jobs * workers > cores():
        raise InputError(
            f"{jobs} jobs of {workers} workers need {jobs * workers} cores, and there are {cores()}"
        )
    return workers


@dataclass(frozen=True)
class Batch:
    sources: Mapping[str, Source]
    methods: Sequence[Method]
    seeds: Sequence[int]
    settings: Settings
    objective: Objective | None = None  # in place of each file's own

    def __post_init__(self) -> None:
        """Refuse now what would fail in every run."""
        settings = self.settings
        require_limits(settings.time_limit, settings.max_schedules, settings.workers)
        Backend.named(settings.backend, settings.form, settings.solver)
        for method in self.methods:
            driver(method, settings.params)

    @property
    def keys(self) -> list[tuple[str, str, int]]:
        return [
            (name, m.value, seed)
            for name in self.sources
            for m in self.methods
            for seed in self.seeds
        ]

    def runs(self, record: Record) -> list[Run]:
        return [record.runs[key] for key in self.keys if key in record.runs]

    def require_same_instances(self, record: Record) -> None:
        for name, fingerprint in {
            (run.instance, run.fingerprint) for run in self.runs(record) if run.result
        }:
            instance = self._instance(name)
            if fingerprint != instance.fingerprint and fingerprint != old_fingerprint(instance):
                raise InputError(
                    f"{self.sources[name]}: the record holds another instance called {name}, "
                    "or this one with another objective. Name another record"
                )

    def run(
        self, record: Record, jobs: int, scheduler: str | None, on_run: Callable[[Run], None]
    ) -> None:
        """Do each run that the record lacks or that failed, and append it as it finishes."""

        def finish(run: Run) -> None:
            record.append(run)
            on_run(run)

        with ExitStack() as stack:
            pending = self._jobs(record, finish)
            if scheduler:
                runs = run_on_cluster(pending, stack.enter_context(connected(scheduler)))
            else:
                runs = run_locally(pending, jobs)
            for run in stack.enter_context(closing(runs)):
                finish(run)

    def _instance(self, name: str) -> Instance:
        options = Options(goal=Goal(self.objective))
        return load(self.sources[name], options).instance

    def _jobs(self, record: Record, finish: Callable[[Run], None]) -> Iterator[Job]:
        done = {key for key, run in record.runs.items() if run.result}
        for name in self.sources:
            todo = [
                (m, seed)
                for m in self.methods
                for seed in self.seeds
                if (name, m, seed) not in done
            ]
            try:
                instance = self._instance(name) if todo else None
            except InputError as error:
                for method, seed in todo:
                    finish(Run(instance=name, method=method, seed=seed, error=str(error)))
                continue
            if instance:
                yield from (
                    Job(name, instance, method, seed, self.settings) for method, seed in todo
                )
