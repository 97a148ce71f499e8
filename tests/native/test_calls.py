import copy
import pickle

import numpy as np
import pytest

from mrcpsp_cp import Recipe, generate
from mrcpsp_cp.heuristics.kernels.generation import decode
from mrcpsp_cp.heuristics.sgs_arrays import SGSArrays
from mrcpsp_cp.methods.alns.kernels import remove_clusters
from mrcpsp_cp.native import library
from mrcpsp_cp.native.arguments import WrongArgument
from mrcpsp_cp.network.graph import Network


def arrays(activities=8):
    network = Network.of(generate(Recipe(activities)))
    packing = SGSArrays(network)
    modes = [own[0] for own in network.modes]
    return packing.sgs(0), packing.solution(network.instance.order, modes)


def read_only(array):
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda order: order.astype(np.int64), "solution: order: must hold uint32, not int64"),
        (lambda order: order.tolist(), "order: must be an array, not list"),
        (lambda order: order[None], "order: must have 1 axes, not 2"),
        (lambda order: order.repeat(2)[::2], "order: must be writeable, aligned and contiguous"),
        (read_only, "order: must be writeable"),
        (lambda order: order[1:], "disagree on the number of nodes: 11 or 12"),
    ],
)
def test_a_wrong_array_is_named(spoil, message):
    sgs, solution = arrays()
    with pytest.raises(WrongArgument, match=f"generation.decode: .*{message}"):
        decode(sgs, solution._replace(order=spoil(solution.order)))


def test_arguments_of_another_kind_number_or_plan_are_refused():
    sgs, solution = arrays()
    removed = np.zeros(len(solution.order), bool)
    calls = {
        "sgs: must be a SerialSGS, not Solution": lambda: decode(solution, sgs),
        "takes sgs, solution, and got 1 values": lambda: decode(sgs),
        "number of nodes: 12 or 13": lambda: decode(sgs, arrays(9)[1]),
        "score: must have a length of 1": lambda: decode(sgs, solution._replace(score=np.zeros(0))),
        "count: must be a 64-bit int, not 1.5": lambda: remove_clusters(
            sgs, solution, np.arange(3), True, 1.5, removed
        ),
    }
    for message, call in calls.items():
        with pytest.raises(WrongArgument, match=message):
            call()


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda own: pickle.loads(pickle.dumps(own))])
def test_a_copy_of_a_bundle_has_its_own_arrays(duplicate):
    sgs, solution = arrays()
    score = decode(sgs, solution)
    twin = duplicate(solution)
    solution.score[0] = twin.score[0] = -1
    decode(sgs, twin)
    assert (solution.score[0], twin.score[0]) == (-1, score)


def test_the_kernels_of_the_tests_check_bounds():
    assert library.loaded().manifest.checks_bounds
    sgs, solution = arrays()
    solution.order[3] = len(solution.order)
    with pytest.raises(IndexError, match="decode went outside an array"):
        decode(sgs, solution)
