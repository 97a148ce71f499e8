"""Optimises kernels once, as a whole, which nearly halves the time to compile.

numba would optimise each inner kernel twice and make machine code of it, and do so again in every
caller. Should it rename the steps that are replaced here, it goes back to that, and is only slower.
"""

from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from mrcpsp_cp.jit.passes import pipeline

_ENVIRONMENT = "_ZN08NumbaEnv"  # how the name of a function's pointer to Python objects begins


class _LinkOnlyLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        # numba fills in these pointers next, so they alone must exist.
        names = (variable.name for variable in self._final_module.global_variables)
        lines = (
            f'@"{name}" = common global i8* null' for name in names if name.startswith(_ENVIRONMENT)
        )
        module = binding.parse_assembly("\n".join(lines))
        module.triple, module.data_layout = (
            self._final_module.triple,
            self._final_module.data_layout,
        )
        self._codegen._add_module(module)
        self._codegen._engine.finalize_object()
        self._finalized = True


class _EntryLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        # The first of numba's two rounds is for counting references, which kernels do not.
        passes = self._codegen._module_pass_manager()
        manager, *builder = passes if isinstance(passes, tuple) else [passes]
        manager.run(self._final_module, *builder)


class EntryCompiler(Compiler):
    library: type = _EntryLibrary

    def define_pipelines(self) -> list[Any]:
        return [pipeline(self.state)]

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class LinkOnlyCompiler(EntryCompiler):
    library = _LinkOnlyLibrary
