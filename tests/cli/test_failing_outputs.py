"""A disk that is full, and text that nobody reads, cost no other output."""

import os
import signal
import subprocess
from pathlib import Path

import pytest

from tests.conftest import command

resource = pytest.importorskip("resource")

QUESTIONS = {
    "solve": ["solve", "--exact"],
    "risk": ["risk", "--spread", "20%", "--runs", "50"],
    "explain": ["explain", "--trade-off", "Crew", "--time-limit", "1"],
}


def run(plan, question, *options, **streams):
    name, *more = QUESTIONS[question]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run(
        command(name, plan, *more, *options), cwd=plan.parent, text=True, **streams
    )


def leave_a_kilobyte():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1024, 1024))


@pytest.mark.parametrize(
    ("question", "large"), [("solve", "out.xlsx"), ("risk", "out.xlsx"), ("explain", "out.svg")]
)
def test_a_full_disk_is_an_error_and_the_outputs_that_fit_are_written(plan, question, large):
    (plan.parent / large).write_text("as it was")
    done = run(plan, question, "-o", large, "-o", "out.csv", preexec_fn=leave_a_kilobyte)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert f"error: {large}: it cannot be written" in done.stderr
    assert (plan.parent / large).read_text() == "as it was"
    assert (plan.parent / "out.csv").read_text().count("\n") > 2


@pytest.mark.parametrize("question", QUESTIONS)
def test_outputs_are_saved_though_nobody_reads_the_text(plan, question):
    reader, writer = os.pipe()
    os.close(reader)
    done = run(plan, question, "-o", "out.csv", stdout=writer, stderr=writer)
    os.close(writer)
    assert (done.returncode, (plan.parent / "out.csv").exists()) == (0, True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="no device is always full")
def test_text_that_does_not_fit_on_the_disk_is_an_error(plan):
    with open("/dev/full", "w") as full:
        done = run(plan, "solve", "--json", "-o", "out.csv", stdout=full)
    assert (done.returncode, (plan.parent / "out.csv").exists()) == (2, True)
    assert "error: standard output cannot be written" in done.stderr
