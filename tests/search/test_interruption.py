import _thread
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from mrcpsp_cp import Recipe, check, find_conflict, generate, solve
from mrcpsp_cp.choices import Method

HARD = generate(Recipe(60, resource_strength=0.15, order_strength=0.2), seed=1)


def our_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("mrcpsp")]


@pytest.mark.parametrize(
    ("method", "options"),
    [
        *((method, {}) for method in Method),
        ("exact", {"backend": "cpmpy"}),
        ("exact", {"solver": "pumpkin"}),
    ],
    ids=str,
)
def test_ctrl_c_returns_the_best_schedule_and_leaves_no_thread(method, options):
    if "solver" in options:
        pytest.importorskip("pumpkin_solver")
    timer = threading.Timer(0.7, _thread.interrupt_main)
    timer.start()
    result = solve(HARD, method, time_limit=600, **options)
    timer.join()
    assert result.interrupted
    assert not check(HARD, result.schedule)
    assert not our_threads()


def test_ctrl_c_ends_the_search_for_a_conflict():
    nearly_impossible = HARD.finishing_by(solve(HARD, time_limit=0.5).value - 3)
    timer = threading.Timer(0.7, _thread.interrupt_main)
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        find_conflict(nearly_impossible, time_limit=None)
    assert not our_threads()


def test_a_callback_watches_in_the_callers_thread_and_can_stop():
    seen = []

    def watch(result):
        seen.append((threading.current_thread(), result.value))
        return result.value < seen[0][1] or result.runtime > 3

    result = solve(HARD, time_limit=600, callback=watch)
    assert {thread for thread, _ in seen} == {threading.current_thread()}
    assert result.interrupted
    assert result.value <= seen[-1][1] <= seen[0][1]


def test_a_callback_that_raises_ends_the_search():
    with pytest.raises(ZeroDivisionError):
        solve(HARD, time_limit=600, callback=lambda result: 1 / 0)
    assert not our_threads()


@pytest.mark.worker_fails
def test_a_failed_worker_is_reported_and_the_others_go_on(monkeypatch):
    from mrcpsp_cp.models.cpsat import CpSatToolkit

    monkeypatch.setattr(CpSatToolkit, "solve", lambda *_: 1 / 0)
    result = solve(
        HARD, time_limit=30, workers=2, callback=lambda r: bool(r.warnings) and r.runtime > 0.5
    )
    assert "ZeroDivisionError" in result.warnings[0]
    assert result.value < result.history[1].value


@pytest.mark.worker_fails
def test_an_invalid_schedule_never_gets_out(monkeypatch):
    from mrcpsp_cp import Schedule
    from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays

    zeros = (0,) * len(HARD.activities)
    monkeypatch.setattr(SGSArrays, "schedule", lambda *_: Schedule(zeros, zeros))
    result = solve(HARD, "annealing", max_schedules=500, workers=1)
    assert "invalid schedule" in result.warnings[0]
    assert not check(HARD, result.schedule)


def test_two_solves_at_once_do_not_disturb_each_other():
    def run(seed):
        return solve(HARD, "annealing", max_schedules=50_000, workers=1, seed=seed).schedule

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, [1, 2])) == [run(1), run(2)]


@pytest.mark.worker_fails
def test_a_worker_that_fails_in_another_process_is_seen_by_the_suite():
    script = (
        "import mrcpsp_cp as m, mrcpsp_cp.heuristics.serial as s; s.generate = None; "
        "m.solve(m.Builder().activity('a', 1).build())"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
