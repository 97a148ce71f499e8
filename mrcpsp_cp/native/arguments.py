"""Checks a kernel's arguments, and flattens them into the 64-bit words that the library reads.

A number is one word. An array is its address and then its shape. A bundle is its fields in turn.
"""

import struct
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numpy as np

Lengths = set[tuple[str, int]]
"""The named axes that have been seen, each with its length."""


class WrongArgument(TypeError):
    """A kernel was given something that it would misread."""


class NumberKind:
    def __init__(self, kind: type) -> None:
        self.type = kind
        self.axes: frozenset[str] = frozenset()
        self._pack = struct.Struct({int: "=q", float: "=d", bool: "=?7x"}[kind]).pack

    def flatten(self, value: Any, lengths: Lengths) -> bytes:
        try:
            return self._pack(value)
        except (struct.error, ValueError):
            raise WrongArgument(f"must be a 64-bit {self.type.__name__}, not {value!r}") from None


class ArrayKind:
    def __init__(self, dtype: Any, *shape: object) -> None:
        self.dtype = np.dtype(dtype)
        self.ndim = len(shape)
        self.axes = frozenset(axis for axis in shape if isinstance(axis, str))
        self._named = [(i, axis) for i, axis in enumerate(shape) if isinstance(axis, str)]
        self._fixed = [(i, axis) for i, axis in enumerate(shape) if isinstance(axis, int)]
        self._pack = struct.Struct(f"=Q{self.ndim}q").pack

    def flatten(self, value: Any, lengths: Lengths) -> bytes:
        if type(value) is not np.ndarray:
            raise WrongArgument(f"must be an array, not {type(value).__name__}")
        if value.dtype is not self.dtype and value.dtype != self.dtype:
            raise WrongArgument(f"must hold {self.dtype}, not {value.dtype}")
        shape = value.shape
        if len(shape) != self.ndim:
            raise WrongArgument(f"must have {self.ndim} axes, not {len(shape)}")
        if not value.flags.carray:
            raise WrongArgument("must be writeable, aligned and contiguous")
        for i, length in self._fixed:
            if shape[i] != length:
                raise WrongArgument(f"must have a length of {length}, not {shape[i]}")
        for i, name in self._named:
            lengths.add((name, shape[i]))
        return self._pack(value.ctypes.data, *shape)


class Fields:
    """Named values in a row: a kernel's arguments, or a bundle's."""

    def __init__(self, annotations: Mapping[str, Any]) -> None:
        self.kinds = {name: kind_of(annotation) for name, annotation in annotations.items()}
        self.axes: frozenset[str] = frozenset().union(*(kind.axes for kind in self.kinds.values()))
        self._flatteners = [kind.flatten for kind in self.kinds.values()]

    def flatten_all(self, values: Sequence[Any]) -> tuple[bytes, Lengths]:
        if len(values) != len(self._flatteners):
            raise WrongArgument(f"takes {', '.join(self.kinds)}, and got {len(values)} values")
        lengths: Lengths = set()
        words = []
        try:
            for flatten, value in zip(self._flatteners, values):  # noqa: B905 (it would be slower)
                words.append(flatten(value, lengths))
        except WrongArgument as fault:
            raise WrongArgument(f"{list(self.kinds)[len(words)]}: {fault}") from None
        if len(lengths) > len(self.axes):
            raise WrongArgument(_disagreement(lengths))
        return b"".join(words), lengths


class BundleKind(Fields):
    def __init__(self, kind: type) -> None:
        super().__init__(get_type_hints(kind, include_extras=True))
        self.type: Any = kind

    def flatten(self, value: Any, lengths: Lengths) -> bytes:
        if value.__class__ is not self.type:
            raise WrongArgument(f"must be a {self.type.__name__}, not {type(value).__name__}")
        if value.flattened is None:  # the tuple keeps its arrays, and they never move
            value.flattened = self.flatten_all(value)
        words, own_lengths = value.flattened
        lengths |= own_lengths
        return words


Kind = NumberKind | ArrayKind | BundleKind


@cache
def kind_of(annotation: Any) -> Kind:
    if get_origin(annotation) is Annotated:
        return ArrayKind(*get_args(annotation)[1:])
    if annotation in (int, float, bool):
        return NumberKind(annotation)
    if hasattr(annotation, "flattened"):
        return BundleKind(annotation)
    raise TypeError(f"a kernel takes numbers, annotated arrays and bundles, not {annotation}")


def signature_of(function: Callable[..., Any]) -> tuple[Fields, type]:
    """A kernel's arguments, and the type of its result."""
    annotations = get_type_hints(function, include_extras=True)
    result = annotations.pop("return")
    return Fields(annotations), result


def _disagreement(lengths: Lengths) -> str:
    by_name: dict[str, list[str]] = {}
    for name, length in sorted(lengths):
        by_name.setdefault(name, []).append(str(length))
    name = next(name for name, seen in by_name.items() if len(seen) > 1)
    return f"its arrays disagree on the number of {name}: {' or '.join(by_name[name])}"
