"""A sort that needs no memory of its own, which kernels cannot allocate."""

from mrcpsp_cp.native.decorators import at, kernel
from mrcpsp_cp.native.records import Array


@kernel
def sort(keys: Array, count: int) -> None:
    """Shell's sort of the first `count` keys."""
    gap = count
    while gap > 1:
        gap = gap * 2 // 5 | 1 if gap > 12 else 1
        for position in range(gap, count):
            key = keys[at(position)]
            p = position
            while p >= gap and keys[at(p - gap)] > key:
                keys[at(p)] = keys[at(p - gap)]
                p -= gap
            keys[at(p)] = key
