"""The types of the arrays that kernels work on. Nothing here imports numba."""

from typing import Any

import numpy as np

Array = Any
"""A numpy array. Kernels read the fields of its records as attributes."""


def record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


def empty(kind: Any, axes: int = 1) -> np.ndarray:
    """An array of nothing, as an example of its type."""
    return np.zeros((0,) * axes, kind)
