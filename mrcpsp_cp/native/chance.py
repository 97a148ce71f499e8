"""Random numbers from a state of each thread's own (the SplitMix64 generator)."""

import math

import numpy as np

from mrcpsp_cp.native.decorators import inlined, whole
from mrcpsp_cp.native.records import Array


def first_state(seed: int) -> int:
    return int(np.random.SeedSequence(seed % 2**64).generate_state(1, np.uint64)[0])


@inlined
def _draw(state: Array) -> int:
    """32 random bits."""
    state.random += np.uint64(0x9E3779B97F4A7C15)
    bits = state.random
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return whole(bits >> np.uint64(32))


@inlined
def below(state: Array, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return _draw(state) * count >> 32


@inlined
def uniform(state: Array) -> float:
    """A number strictly between 0 and 1."""
    return (_draw(state) + 0.5) / 2.0**32


@inlined
def on_a_log_scale(state: Array, least: float, most: float) -> float:
    """A number between these two, which is as likely to be in any one order of magnitude."""
    return least * math.exp(uniform(state) * math.log(most / least))
