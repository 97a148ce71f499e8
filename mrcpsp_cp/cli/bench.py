import re
from pathlib import Path
from typing import Annotated

import typer

from mrcpsp_cp.choices import Form, Method
from mrcpsp_cp.cli import options as o
from mrcpsp_cp.cli.console import Exit, show, tell, write_each
from mrcpsp_cp.cli.progress import batch_display
from mrcpsp_cp.problem import InputError, Objective
from mrcpsp_cp.problem.errors import choose

_MOST_SEEDS = 10_000


def bench(
    paths: Annotated[
        list[str],
        typer.Argument(metavar="PATH...", help="Files, folders, patterns and zip archives."),
    ],
    methods: Annotated[
        list[str] | None,
        typer.Option(
            "--method", metavar="NAME", help="A method of solve. May be repeated. Default: hybrid."
        ),
    ] = None,
    exact: Annotated[bool, typer.Option("--exact", help="Short for --method exact.")] = False,
    seeds: Annotated[
        list[str] | None,
        typer.Option(
            "--seed",
            "--seeds",
            metavar="SEEDS",
            help="The seeds, as 3 or 0,2,5 or 0-9. May be repeated. Default: 0.",
        ),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds for each run, as for solve.")
    ] = None,
    max_schedules: o.MaxSchedules = None,
    objective: o.ObjectiveName = None,
    workers: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Cores for each run. Default: an equal share of all, and 1 on a cluster.",
        ),
    ] = None,
    backend: o.BackendName = None,
    form: o.FormName = Form.INTERVAL,
    solver: o.Solver = None,
    settings: o.Settings = None,
    record: Annotated[
        Path,
        typer.Option(metavar="FILE", help="Runs are appended here, and a batch resumes from it."),
    ] = Path("bench.jsonl"),
    references: Annotated[
        list[Path] | None,
        typer.Option(
            "--reference",
            metavar="FILE",
            help="Published bounds, ours or Ghent's. May be repeated.",
        ),
    ] = None,
    jobs: Annotated[
        int, typer.Option(metavar="N", min=1, help="Runs at a time on this machine.")
    ] = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write the summary as .csv or .md, or charts as .png, .svg or .pdf.",
        ),
    ] = None,
    ghent: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the best schedules in Ghent's solution format."),
    ] = None,
) -> None:
    """Run methods on many instances, and summarise the runs.

    Each result is saved as soon as it is ready, and the same command resumes a batch. The exit code
    is 2 only if every run fails.

    \b
    Example:
      mrcpsp-cp bench small-10.mm medium-30.mm --exact -o summary.md
    """
    from mrcpsp_cp.bench import outputs as files
    from mrcpsp_cp.bench.batch import Batch, share_cores
    from mrcpsp_cp.bench.record import Record, Settings
    from mrcpsp_cp.bench.sources import find_instances
    from mrcpsp_cp.bench.summary import Summary
    from mrcpsp_cp.formats.benchmarks.reference import read_reference
    from mrcpsp_cp.report.text import text_table

    names = [*_listed(methods), *["exact"] * exact] or ["hybrid"]
    if not scheduler:
        workers = share_cores(jobs, workers)
    elif workers is None:
        workers = 1
    shared = Settings(
        time_limit=time_limit,
        max_schedules=max_schedules,
        workers=workers,
        backend=backend,
        form=form,
        solver=solver,
        params=o.settings(settings),
    )
    chosen = list(dict.fromkeys(choose(Method, name, "a method") for name in names))
    goal = choose(Objective, objective, "the objective") if objective else None
    batch = Batch(find_instances(paths), chosen, _seeds(seeds), shared, goal)
    known = read_reference(*references or ())
    files.require_ghent_ids(batch.sources if ghent else (), known.ids)
    inputs = [
        record,
        *(references or ()),
        *(s for s in batch.sources.values() if isinstance(s, Path)),
    ]
    o.require_outputs(outputs or [], files.SUMMARY_SUFFIXES, inputs)
    o.require_outputs([ghent] if ghent else [], (".csv",), inputs)

    with Record.open(record, shared) as kept:
        batch.require_same_instances(kept)
        done = sum(run.result is not None for run in batch.runs(kept))
        try:
            with batch_display(done, len(batch.keys)) as advance:
                batch.run(kept, jobs, scheduler, lambda run: advance(run.headline()))
        except KeyboardInterrupt:
            tell("Interrupted. The same command resumes the batch.")
    runs = batch.runs(kept)
    summary = Summary(runs, known, time_limit)
    show("\n".join([text_table(summary.rows()), *summary.news()]))
    if summary.unlisted:
        tell(
            f"warning: the reference lacks {len(summary.unlisted)} instances, "
            f"such as {summary.unlisted[0]}"
        )
    for run in summary.failures:
        tell(f"error: {run.headline()}")
    for contradiction in (contradictions := list(summary.contradictions())):
        tell(f"CONTRADICTION: {contradiction}")

    def save(path: Path) -> Path:
        if path is ghent:
            return files.save_ghent_solutions(runs, known.ids, shared, path)
        return files.save_summary(summary, path)

    write_each(filter(None, [*(outputs or ()), ghent]), save)
    if contradictions:
        raise typer.Exit(Exit.VIOLATIONS)
    if len(summary.failures) == len(runs):
        raise typer.Exit(Exit.BAD_INPUT if runs else Exit.UNKNOWN)


def _listed(options: list[str] | None) -> list[str]:
    return [part.strip() for option in options or () for part in option.split(",")]


def _seeds(options: list[str] | None) -> list[int]:
    seeds: list[int] = []
    for part in _listed(options) or ["0"]:
        match = re.fullmatch(r"([0-9]{1,18})(?:-([0-9]{1,18}))?", part)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not 0 < len(span) <= _MOST_SEEDS:
            raise InputError(
                f'--seed takes a number, a list such as 0,2,5 or a range such as 0-9, not "{part}"'
            )
        seeds += span
    return list(dict.fromkeys(seeds))
