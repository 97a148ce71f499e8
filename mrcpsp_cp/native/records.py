"""How the arrays that kernels work on are declared.

`Annotated[Array, np.int64, "modes", "budgets"]` is a table of that type with two axes. All axes of
one name must have one length, across all the arguments of a call. An axis may also be a number,
which is its length, or `...` for any length.
"""

from typing import Any, TypeVar

import numpy as np

Array = Any
"""A numpy array. Kernels read the fields of its records as attributes."""

Fields = TypeVar("Fields", bound=type)


def record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


def bundle(fields: Fields) -> Fields:
    """Mark a named tuple that kernels take. Each is checked at its first call, and not again."""
    attributes = {
        "__module__": fields.__module__,
        "__doc__": fields.__doc__,
        "__getstate__": lambda self: None,  # a copy must not inherit its original's addresses
        "flattened": None,
    }
    return type(fields.__name__, (fields,), attributes)  # type: ignore[return-value]
