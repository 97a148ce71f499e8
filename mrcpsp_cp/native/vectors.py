"""Steps on many words of an array at once.

These say what each step means. In kernels, `kernel_build.intrinsics` puts vector instructions
without a branch in their place.
"""

import numpy as np

from mrcpsp_cp.native.records import Array

WIDTH = 16
"""The words in one step. An array must reach that far past any position that is given."""


def borrows(words: Array, first: int, amount: int, guards: int) -> int:
    """A bit for each word from `first` that would lose one of its `guards` to a subtraction."""
    left = words[first : first + WIDTH] - amount
    return sum(1 << int(position) for position in np.flatnonzero(left & guards != guards))


def subtract(words: Array, first: int, count: int, amount: int) -> None:
    """From `count` words, or from `WIDTH` if that is fewer."""
    words[first : first + min(count, WIDTH)] -= amount


def copy(source: Array, target: Array, first: int) -> None:
    target[first : first + WIDTH] = source[first : first + WIDTH]


def lowest_bit(bits: int) -> int:
    """Its position."""
    return (bits & -bits).bit_length() - 1
