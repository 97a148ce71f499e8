import threading
from datetime import date, datetime, timedelta

import pytest

from mrcpsp_cp.editor.document.reading import Reading
from mrcpsp_cp.editor.document.source import Source
from mrcpsp_cp.editor.server import requests
from mrcpsp_cp.editor.server.app import Server
from mrcpsp_cp.editor.server.desk import Desk
from mrcpsp_cp.editor.workspace import Workspace
from tests.conftest import AMPLE, wait_until

MONDAY = date(2027, 3, 1)
# B and C share the one digger, and C goes first. A: 1-2 March. C: 3-4. B: 5-9. E: 5-10. D: 10.
TASKS = """\
id,name,duration,predecessors,Digger,Money
A,Clear,2,,,100
B,Footings,3,A,1,200
C,Drains,2,A,1,300
D,Slab,1,B,,
E,Fence,4,C,,
"""
RESOURCES = "name,type,capacity\nDigger,renewable,1\nMoney,nonrenewable,1000\n"


@pytest.fixture(autouse=True)
def edits_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MRCPSP_EDITS", str(tmp_path / "edits"))
    return tmp_path / "edits"


@pytest.fixture(autouse=True)
def _time_to_find_a_conflict(monkeypatch):
    monkeypatch.setattr("mrcpsp_cp.editor.solving.conflicts._SECONDS", AMPLE)


@pytest.fixture
def site(tmp_path):
    (tmp_path / "resources.csv").write_text(RESOURCES)
    (tmp_path / "site.csv").write_text(TASKS)
    return tmp_path / "site.csv"


class User:
    """One tab, without the browser. It names tasks by their ids."""

    def __init__(self, desk, tab="one"):
        self.desk = desk
        self.tab = tab
        self.screen = desk.screen()

    @classmethod
    def opening(cls, path, **options):
        return cls(Desk(Workspace.opened(Source.at(path), Reading(**options))))

    def row(self, id):
        return next(row for row in self.screen["chart"]["rows"] if row["id"] == id)

    def take(self, kind, **terms):
        for name in terms.keys() & {"task", "after", "predecessor", "successor"}:
            terms[name] = self.row(terms[name])["key"]
        if "resource" in terms:
            keys = {r["fields"]["name"]: r["key"] for r in self.screen["resources"]}
            terms["resource"] = keys[terms["resource"]]
        ask = requests.Take(
            step={"kind": kind, **terms}, tab=self.tab, seen=self.screen["revision"]
        )
        self.screen = self.desk.take(ask)
        return self.screen

    def set(self, id, field, text):
        kind = "set mode" if field in ("duration", "needs") else "set task"
        return self.take(kind, task=id, field=field, text=text)

    def set_resource(self, name, field, text):
        return self.take("set resource", resource=name, field=field, text=text)

    def run(self, kind, **options):
        self.desk.start(requests.Start(kind=kind, **options))
        wait_until(lambda: not self.desk.pulse()["job"]["isRunning"])
        self.screen = self.desk.screen()
        job = self.desk.pulse()["job"]
        assert not job["error"]
        return job["report"]

    @property
    def spans(self):
        return {
            r["id"]: tuple(r["bar"]["span"]) for r in self.screen["chart"]["rows"] if "bar" in r
        }

    @property
    def days(self):
        """Each task's first and last day of the month."""
        return {id: tuple(moment(time).day for time in span) for id, span in self.spans.items()}

    @property
    def moved(self):
        return {row["id"] for row in self.screen["chart"]["rows"] if "was" in row}

    @property
    def outline(self):
        return " ".join("." * row["depth"] + row["id"] for row in self.screen["chart"]["rows"])


def moment(time):
    return datetime(1970, 1, 1) + timedelta(minutes=time)


@pytest.fixture
def user(site):
    return User.opening(site, start_date=MONDAY)


@pytest.fixture
def serve():
    """Runs a server for a desk, on this machine, and gives its link."""
    running = []

    def start(desk):
        server = Server(desk, 0)
        running.append((server, threading.Thread(target=server.run)))
        running[-1][1].start()
        return server.link

    yield start
    for server, thread in running:
        server.close()
        thread.join()


@pytest.fixture
def new_page(serve, new_page):
    """In this order a page is closed before its server, which it would go on asking for news."""
    return new_page
