"""What the page can ask for. All tabs share one desk, on which one plan is open at a time."""

import base64
from datetime import date, timedelta
from threading import Lock
from typing import Any

from mrcpsp_cp.editor.document.dates import on_the_chart
from mrcpsp_cp.editor.document.reading import Reading
from mrcpsp_cp.editor.document.source import Source
from mrcpsp_cp.editor.jobs import Job, Optimising, Risking, Savings
from mrcpsp_cp.editor.server import requests
from mrcpsp_cp.editor.solving.outcomes import Solved
from mrcpsp_cp.editor.versions.journal import all_saved, saved_with_id
from mrcpsp_cp.editor.views.details import details_of
from mrcpsp_cp.editor.views.downloads import download
from mrcpsp_cp.editor.views.figures import comparison
from mrcpsp_cp.editor.views.screen import screen_of
from mrcpsp_cp.editor.workspace import Workspace
from mrcpsp_cp.formats.examples import examples_folder
from mrcpsp_cp.problem import InputError

_MOST_RECENT = 12


class Desk:
    """Answers the page's requests, with a method for each kind. `InputError` is a refusal."""

    def __init__(self, workspace: Workspace | None = None) -> None:
        self._workspace = workspace
        self._job: Job | None = None
        self._turn = Lock()  # changes are made one at a time

    @property
    def workspace(self) -> Workspace:
        if self._workspace is None:
            raise InputError("no plan is open")
        return self._workspace

    # Looking

    def pulse(self) -> dict[str, Any]:
        """The revision and the job's state. It takes no lock, so it answers during levelling."""
        job = self._job.to_dict() if self._job else None
        return {"revision": self._workspace.revision if self._workspace else 0, "job": job}

    def screen(self) -> dict[str, Any] | None:
        if (workspace := self._workspace) is None:
            return None
        with workspace.lock:
            return screen_of(workspace)

    def task(self, key: int) -> dict[str, Any] | None:
        with self.workspace.lock:
            return details_of(self.workspace, key)

    def recent(self) -> list[dict[str, Any]]:
        return [saved.to_dict(None) for saved in all_saved()[:_MOST_RECENT]]

    def compare(self, ask: requests.Compare) -> dict[str, Any]:
        with self.workspace.lock:
            return comparison(self._scenario(ask.first), self._scenario(ask.second))

    def dates(self, ask: requests.Named) -> list[tuple[int, tuple[float, float]]]:
        with self.workspace.lock:
            version = self.workspace.history.scenario(ask.name)
            return [(key, on_the_chart(version.plan, p)) for key, p in version.dates.items()]

    def _scenario(self, name: str) -> Solved:
        """The schedule of the named scenario, or without a name that of the plan as it stands."""
        workspace = self.workspace
        if not name:
            return workspace.solved()
        outcome = workspace.outcomes.of(workspace.history.scenario(name))
        if not isinstance(outcome, Solved):
            raise InputError(f'the scenario "{name}" has no schedule')
        return outcome

    def download(self, ask: requests.Named) -> dict[str, Any]:
        with self.workspace.lock:
            version = self.workspace.current
            outcome = self.workspace.outcome
        solved = outcome if isinstance(outcome, Solved) else None
        name, content, warnings = download(version, solved, ask.name)
        return {"name": name, "content": base64.b64encode(content).decode(), "warnings": warnings}

    # Changing

    def take(self, ask: requests.Take) -> dict[str, Any] | None:
        with self._turn:
            self._finish_the_job()
            with self.workspace.lock:
                self.workspace.take(ask.step, ask.tab, ask.seen)
                return self.screen()

    def open(self, ask: requests.Open) -> dict[str, Any] | None:
        """Open another plan, and return its screen. The edits of the last one are already saved."""
        with self._turn:
            self._finish_the_job()
            self._workspace = _opened(ask)
            self._job = None
            return self.screen()

    def discard(self, ask: requests.Named) -> list[dict[str, Any]]:
        saved = saved_with_id(ask.name)
        if self._workspace and self._workspace.journal.folder == saved.folder:
            raise InputError("those edits are of the plan that is open")
        saved.discard()
        if workspace := self._workspace:
            workspace.offers = [offer for offer in workspace.offers if offer.folder != saved.folder]
        return self.recent()

    def start(self, ask: requests.Start) -> dict[str, Any]:
        with self._turn:
            self._finish_the_job()
            with self.workspace.lock:
                job = _job_for(self.workspace, ask)
            job.start()
            self._job = job
            return self.pulse()

    def stop(self) -> dict[str, Any]:
        self._finish_the_job()
        return self.pulse()

    def _finish_the_job(self) -> None:
        if job := self._job:
            job.finish()


def _job_for(workspace: Workspace, ask: requests.Start) -> Job:
    if ask.kind == "optimise":
        return Optimising(workspace, ask.seconds)
    return Savings(workspace) if ask.kind == "savings" else Risking(workspace, ask.spread)


def _opened(ask: requests.Open) -> Workspace:
    if ask.kind == "saved":
        return Workspace.resumed(saved_with_id(ask.id))
    if ask.kind == "upload":
        return Workspace.opened(Source.uploaded(ask.files), Reading())
    name = "library.xlsx"
    files = {name: (examples_folder() / name).read_bytes()} if ask.kind == "example" else {}
    today = date.today()
    next_monday = today + timedelta(days=7 - today.weekday())
    return Workspace.opened(Source(files), Reading(start_date=next_monday))
