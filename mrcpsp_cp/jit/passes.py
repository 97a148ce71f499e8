"""The passes that a kernel goes through: numba's own, less those for Python that kernels avoid.

numba also compiles `min` and `max` as functions, anew for each pair of types. Here they are single
instructions. Together that saves a quarter of a first run's wait.
"""

from typing import Any

from numba.core import ir, types
from numba.core.compiler import DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, PassManager, register_pass
from numba.extending import intrinsic

_NEEDLESS = {
    "DeadBranchPrune",
    "FindLiterallyCalls",
    "InlineClosureLikes",
    "InlineInlinables",
    "InlineOverloads",
    "LiteralPropagationSubPipelinePass",
    "LiteralUnroll",
    "MakeFunctionToJitFunction",
    "NopythonRewrites",
    "RewriteDynamicRaises",
    "RewriteSemanticConstants",
    "WithLifting",
}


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


_EXTREMES = {"min": _extreme("<"), "max": _extreme(">")}


@register_pass(mutates_CFG=False, analysis_only=False)
class _ReplaceExtremes(FunctionPass):
    _name = "mrcpsp_cp_replace_extremes"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for statement in block.find_insts(ir.Assign):
                source = statement.value
                if isinstance(source, ir.Global) and source.name in _EXTREMES:
                    source.value = _EXTREMES[source.name]
        return True


def pipeline(state: Any) -> PassManager:
    manager = DefaultPassBuilder.define_nopython_pipeline(state)
    manager.passes = [step for step in manager.passes if step[0].__name__ not in _NEEDLESS]
    manager.passes.insert(1, (_ReplaceExtremes, "once the bytecode is translated"))
    manager.finalize()
    return manager
