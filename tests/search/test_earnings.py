import pytest

from mrcpsp_cp.results.data import Progress
from mrcpsp_cp.search.earnings import Earnings


def earned(*turns):
    """Each turn is a list of steps: a value, a bound and their source."""
    history = [Progress(0, 200, 100, "start")]
    earnings = Earnings(lambda: history)
    for steps in turns:
        with earnings.counting("climb", "climb"):
            history += [Progress(1, *step) for step in steps]
    return earnings.recent


def test_a_strategy_earns_the_share_of_the_gap_that_it_closes_from_either_side():
    assert earned([(200, 125, "climb")]) == {"climb": 0.25}
    assert earned([(175, 100, "climb")]) == {"climb": 0.25}


def test_what_others_gain_meanwhile_is_not_its_own():
    steps = [(150, 100, "annealing"), (150, 110, "climb")]
    assert earned(steps) == {"climb": pytest.approx(0.2)}


def test_earnings_fade_with_each_turn_that_gains_nothing():
    assert earned() == {}
    assert earned([(200, 150, "climb")], [], []) == {"climb": 0.125}
