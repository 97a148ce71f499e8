"""The compiled side of `mrcpsp_cp.native.arguments`: it makes numba's values of the flat words."""

from collections.abc import Iterator
from itertools import count
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from mrcpsp_cp.native.arguments import ArrayKind, BundleKind, Fields, Kind

_WORD = ir.IntType(64)
_NUMBERS = {int: types.int64, float: types.float64, bool: types.boolean}


def unpacker(arguments: Fields) -> Any:
    """A function for kernels, from the address of the words to a tuple of the arguments."""
    kinds = list(arguments.kinds.values())
    tuple_type = types.Tuple([_type_of(kind) for kind in kinds])

    def code(context: Any, builder: Any, _: Any, given: Any) -> Any:
        first = builder.bitcast(given[0], _WORD.as_pointer())
        words = (builder.load(builder.gep(first, [_WORD(i)]), align=1) for i in count())
        values = [_value_of(kind, words, context, builder) for kind in kinds]
        return context.make_tuple(builder, tuple_type, values)

    @intrinsic
    def unpack(_: Any, address: Any) -> Any:
        return tuple_type(types.voidptr), code

    return unpack


def _type_of(kind: Kind) -> Any:
    if isinstance(kind, ArrayKind):
        return types.Array(numba.from_dtype(kind.dtype), kind.ndim, "C")
    if isinstance(kind, BundleKind):
        return types.BaseTuple.from_types(
            [_type_of(field) for field in kind.kinds.values()], kind.type
        )
    return _NUMBERS[kind.type]


def _value_of(kind: Kind, words: Iterator[Any], context: Any, builder: Any) -> Any:
    if isinstance(kind, ArrayKind):
        return _array(kind, words, context, builder)
    if isinstance(kind, BundleKind):
        fields = [_value_of(field, words, context, builder) for field in kind.kinds.values()]
        return context.make_tuple(builder, _type_of(kind), fields)
    if kind.type is bool:
        return builder.icmp_unsigned("!=", next(words), _WORD(0))
    return builder.bitcast(next(words), context.get_value_type(_type_of(kind)))


def _array(kind: ArrayKind, words: Iterator[Any], context: Any, builder: Any) -> Any:
    array = context.make_array(_type_of(kind))(context, builder)
    data = builder.inttoptr(next(words), array.data.type)
    shape = [next(words) for _ in range(kind.ndim)]
    item_size = _WORD(kind.dtype.itemsize)
    strides = [item_size]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=item_size, meminfo=None
    )
    return array._getvalue()
