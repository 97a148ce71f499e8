import pytest

from mrcpsp_cp import Builder, Result, Schedule
from mrcpsp_cp.cli.progress import progress_display
from mrcpsp_cp.results.data import Forecast

INSTANCE = Builder().activity("a", 121).build()


def lines(capsys, *moments):
    with progress_display(quiet=False) as show:
        for runtime, due in moments:
            forecast = due and Forecast(due, 120)
            show(
                Result(INSTANCE, "feasible", Schedule((0,), (0,)), 120, runtime, forecast=forecast)
            )
    return capsys.readouterr().err.splitlines()


@pytest.mark.parametrize(
    ("due", "words"),
    [
        (142, "in about 45 s"),
        (1000, "in about 15 min"),
        (11_000, "in about 3 h"),
        (99, "later than forecast"),
    ],
)
def test_the_line_says_when_the_cutoff_will_be_settled(capsys, due, words):
    assert lines(capsys, (100, due))[0].endswith(f"(is 120 possible? An answer {words})")


def test_a_log_repeats_a_forecast_seldom_and_nothing_else_at_all(capsys):
    assert 20 < len(lines(capsys, *((second, 4000) for second in range(3600)))) < 60
    assert len(lines(capsys, *((second, None) for second in range(3600)))) == 1
