import math

from mrcpsp_cp.search.loop import take_turns
from tests.search.fake_core import FakeCore


def turns_taken(core, policy):
    take_turns(core, policy)
    return "".join(core.taken)


def test_time_is_divided_by_the_shares_whatever_the_length_of_a_turn():
    taken = turns_taken(FakeCore(100, {"b": 5}), lambda core: {"a": 3, "b": 1})
    assert (taken.count("a"), 5 * taken.count("b")) == (75, 25)


def test_of_two_that_are_equally_due_the_first_listed_goes():
    assert turns_taken(FakeCore(4), lambda core: {"b": 1, "a": 1}) == "baba"


def test_an_infinite_share_goes_first_and_no_share_passes():
    def policy(core):
        return {"a": math.inf if core.spent["a"] < 2 else 0, "b": 1, "c": 0}

    assert turns_taken(FakeCore(5), policy) == "aabbb"


def test_a_strategy_that_does_not_suit_has_no_turn_whatever_its_share():
    assert turns_taken(FakeCore(3, unsuited="a"), lambda core: {"a": math.inf, "b": 1}) == "bbb"


def test_a_core_with_nothing_to_run_ends_and_lets_the_others_go_on():
    core = FakeCore(3, unsuited="a")
    assert turns_taken(core, lambda core: {"a": 1, "b": 0}) == ""
    assert not core.search.stop.is_due
