import csv
import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from hypothesis import settings

from tests.checked_kernels import ROOT, use_checked_kernels

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150
)
settings.load_profile("seeded")

AMPLE = 120  # seconds, for work that ends by itself, so that a busy machine fails no test
TASKS = """\
id,name,mode,duration,predecessors,release,deadline,Crew,Money
A,Dig,slow,4,,,,2,10.50
A,,fast,2,,,,4,20
B,Pour,,3,A,,,2,5
C,Fence,,3,,2,9,2,1.25
D,Inspect,,1,"B, C SS+1",,,,
"""
RESOURCES = """\
name,type,capacity,from,to
Crew,renewable,4,,
Crew,renewable,2,20,22
Money,nonrenewable,30,,
"""


def pytest_configure(config):
    if not hasattr(config, "workerinput"):
        use_checked_kernels()


@pytest.fixture(autouse=True)
def _no_worker_fails(request, caplog, monkeypatch, tmp_path_factory):
    """A run survives a failed worker with a warning. No test may, unless it is marked so."""
    log = tmp_path_factory.getbasetemp() / "children.log"
    log.write_text("")
    monkeypatch.setenv("MRCPSP_TEST_LOG", str(log))
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests/children"), prepend=os.pathsep)
    yield
    lines = [record.getMessage() for record in caplog.get_records("call")]
    failures = [line for line in lines + log.read_text().splitlines() if "worker failed" in line]
    assert bool(failures) == ("worker_fails" in request.keywords), failures


@pytest.fixture(autouse=True)
def _no_result_breaks_its_plan(request, monkeypatch):
    """A user gets a warning of that. No test may, unless it is marked so."""
    from mrcpsp_cp.plans.checking.checker import PlanChecker

    found = []
    violations = PlanChecker.violations
    monkeypatch.setattr(
        PlanChecker, "violations", lambda self: (found.append(v) or v for v in violations(self))
    )
    yield
    assert not found or "breaks_a_plan" in request.keywords


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("MRCPSP_DATA", ROOT / "no such folder")).resolve()
    if not (folder / "bounds.csv").exists():
        pytest.skip("MRCPSP_DATA does not name the public benchmark data")
    return folder


@pytest.fixture(scope="session")
def published(data):
    with open(data / "bounds.csv") as file:
        return {row["instance"]: row for row in csv.DictReader(file) if row["set"] != "single-mode"}


@pytest.fixture
def plan(tmp_path):
    """Four tasks. The optimum is 6: A fast, then B beside C, then D."""
    (tmp_path / "resources.csv").write_text(RESOURCES)
    (tmp_path / "tasks.csv").write_text(TASKS)
    return tmp_path / "tasks.csv"


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Run the command in this process and in a scratch folder."""
    import logging
    import signal
    import warnings

    from mrcpsp_cp.cli import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(logging.getLogger("mrcpsp_cp"), "handlers", [])
    handler = signal.getsignal(signal.SIGTERM)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["mrcpsp-cp", *map(str, arguments)])
        with warnings.catch_warnings(), pytest.raises(SystemExit) as stopped:
            main()
        return subprocess.CompletedProcess(
            arguments, int(stopped.value.code or 0), *capsys.readouterr()
        )

    yield run
    signal.signal(signal.SIGTERM, handler)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def new_page(browser):
    """Opens tabs. None may log an error, raise a dialog, or ask for anything from outside."""
    context = browser.new_context(viewport={"width": 1600, "height": 900}, reduced_motion="reduce")
    faults = []
    local = "file:", "data:", "blob:", "http://127.0.0.1:"
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("weberror", lambda error: faults.append(error.error.stack))
    context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    context.on("request", lambda ask: ask.url.startswith(local) or faults.append(ask.url))

    def opened(url):
        page = context.new_page()
        page.goto(url)
        return page

    yield opened
    context.close()
    assert faults == []


def chart_in(path):
    """What a saved page draws."""
    return json.loads(re.search(r'"application/json">(.*)</script>', Path(path).read_text())[1])


def command(*arguments):
    return [sys.executable, "-m", "mrcpsp_cp", *map(str, arguments)]


def wait_until(condition, seconds=AMPLE):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
