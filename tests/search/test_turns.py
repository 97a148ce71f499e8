import math

from mrcpsp_cp.search.turns import take_turns
from mrcpsp_cp.stop import Stop


def turns_taken(lengths, policy, seconds, head_start=None):
    """The names of fake strategies in the order of their turns, on a clock that only they move."""
    taken, now = [], [0.0]

    def turn(name):
        def take(spent):
            taken.append(name)
            now[0] += lengths[name]

        return take

    stop = Stop(when=lambda: now[0] >= seconds)
    take_turns({name: turn(name) for name in lengths}, policy, stop, head_start, lambda: now[0])
    return "".join(taken)


def test_time_is_divided_by_the_shares_whatever_the_length_of_a_turn():
    taken = turns_taken({"a": 1, "b": 5}, lambda spent: {"a": 3, "b": 1}, seconds=100)
    assert (taken.count("a"), 5 * taken.count("b")) == (75, 25)


def test_of_two_that_are_equally_due_the_first_listed_goes():
    assert turns_taken({"a": 1, "b": 1}, lambda spent: {"b": 1, "a": 1}, 4) == "baba"


def test_an_infinite_share_goes_first_and_no_share_passes():
    def policy(spent):
        return {"a": math.inf if spent["a"] < 2 else 0, "b": 1, "c": 0}

    assert turns_taken(dict.fromkeys("abc", 1), policy, 5) == "aabbb"


def test_a_head_start_counts_as_time_had():
    shares = {"a": 1, "b": 1}
    assert turns_taken({"a": 1, "b": 1}, lambda spent: shares, 5, {"a": 2}) == "bbaba"
