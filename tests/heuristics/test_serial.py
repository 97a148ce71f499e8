import random

import networkx as nx

from mrcpsp_cp import Recipe, generate
from mrcpsp_cp.heuristics.serial import priority_order
from mrcpsp_cp.network.graph import Network


def test_the_priority_order_is_the_one_that_networkx_gives():
    """The kernels' lists also hold a source and sinks, whose priorities must be passed over."""
    for seed in range(20):
        network = Network.of(generate(Recipe(15), seed))
        priorities = random.Random(seed).choices(range(5), k=len(network) + 2)
        expected = nx.lexicographical_topological_sort(network.graph, priorities.__getitem__)
        assert priority_order(network, priorities) == list(expected)
