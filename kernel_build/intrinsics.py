"""Instructions that take the place of some Python functions in kernels.

The steps of `mrcpsp_cp.native.vectors` become vector code, which LLVM fits to any processor. numba
would compile `min` and `max` as functions, anew for each pair of types.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from mrcpsp_cp.native.vectors import WIDTH

_WORD = ir.IntType(64)
_WORDS = ir.VectorType(_WORD, WIDTH)


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any, which: int = 0) -> Any:
    """To the words of an array from a position, which is the first argument after the arrays."""
    array = context.make_array(signature.args[which])(context, builder, arguments[which])
    first = next(
        a for a, kind in zip(arguments, signature.args, strict=True) if kind == types.int64
    )
    if context.enable_boundscheck:
        for position in (first, builder.add(first, _WORD(WIDTH - 1))):
            cgutils.do_boundscheck(context, builder, position, array.nitems)
    return builder.bitcast(builder.gep(array.data, [first]), _WORDS.as_pointer())


def _repeated(builder: Any, word: Any) -> Any:
    single = builder.insert_element(_WORDS(ir.Undefined), word, ir.IntType(32)(0))
    return builder.shuffle_vector(single, single, ir.VectorType(ir.IntType(32), WIDTH)(None))


@intrinsic
def borrows(_: Any, words: Any, first: Any, amount: Any, guards: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        loaded = builder.load(_pointer(context, builder, signature, arguments), align=8)
        amounts, masks = (_repeated(builder, word) for word in arguments[2:])
        lost = builder.icmp_unsigned("!=", builder.and_(builder.sub(loaded, amounts), masks), masks)
        return builder.zext(builder.bitcast(lost, ir.IntType(WIDTH)), _WORD)

    return types.int64(words, types.int64, types.uint64, types.uint64), code


@intrinsic
def subtract(_: Any, words: Any, first: Any, count: Any, amount: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = _pointer(context, builder, signature, arguments)
        counts, amounts = (_repeated(builder, word) for word in arguments[2:])
        is_inside = builder.icmp_signed("<", _WORDS(list(range(WIDTH))), counts)
        taken = builder.select(is_inside, amounts, _WORDS(None))
        builder.store(builder.sub(builder.load(pointer, align=8), taken), pointer, align=8)

    return types.void(words, types.int64, types.int64, types.uint64), code


@intrinsic
def copy(_: Any, source: Any, target: Any, first: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        read, write = (_pointer(context, builder, signature, arguments, which) for which in (0, 1))
        builder.store(builder.load(read, align=8), write, align=8)

    return types.void(source, target, types.int64), code


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return types.int64(types.int64), code


def _extreme(comparison: str) -> Any:
    @intrinsic
    def choose(typing: Any, *kinds: Any) -> Any:
        common = typing.unify_types(*kinds)

        def code(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
            if isinstance(common, types.Float):
                compare = builder.fcmp_ordered
            else:
                compare = builder.icmp_signed if common.signed else builder.icmp_unsigned
            chosen, *others = (
                context.cast(builder, builder.extract_value(arguments[0], i), kind, common)
                for i, kind in enumerate(kinds)
            )
            for other in others:
                chosen = builder.select(compare(comparison, other, chosen), other, chosen)
            return chosen

        return common(types.StarArgTuple.from_types(kinds)), code

    return choose


VECTORS = {"borrows": borrows, "subtract": subtract, "copy": copy, "lowest_bit": lowest_bit}
BUILT_INS = {"min": _extreme("<"), "max": _extreme(">")}
