"""One run of a batch. It carries its instance, so a worker needs none of the client's files."""

from dataclasses import dataclass

from mrcpsp_cp.bench.record import Run, Settings, environment
from mrcpsp_cp.choices import Method
from mrcpsp_cp.methods.solving import solve
from mrcpsp_cp.models.backend import Backend
from mrcpsp_cp.problem import InputError, Instance


@dataclass(frozen=True)
class Job:
    name: str
    instance: Instance
    method: Method
    seed: int
    settings: Settings

    def failed(self, error: str) -> Run:
        return Run(instance=self.name, method=self.method, seed=self.seed, error=error)


def execute(job: Job) -> Run:
    try:
        _warm_up()
        result = solve(job.instance, job.method, seed=job.seed, **dict(job.settings))
    except InputError as error:
        return job.failed(str(error))
    except Exception as error:
        return job.failed(f"{type(error).__name__}: {error}")
    if result.interrupted or result.warnings:
        return job.failed("; ".join(result.warnings) or "it was interrupted")
    is_single = job.instance.objective_function.is_makespan
    return Run(
        instance=job.name,
        method=job.method,
        seed=job.seed,
        fingerprint=job.instance.fingerprint,
        critical_path=max(job.instance.due_dates) if is_single else None,
        result=result.to_dict(),
        environment=environment(),
    )


def _warm_up() -> None:
    """Import the solver first, so that no run's time limit pays for it."""
    Backend().load()
