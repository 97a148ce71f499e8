"""Has LLVM optimise lowered entries as a whole, and make an object for one level of processor."""

from typing import NamedTuple

from llvmlite import binding as llvm

from kernel_build.targets import Target
from mrcpsp_cp.native.library import symbol

# numba's functions take a place for the result and one for an exception, and return 0 if well.
_EXPORT = """
declare i32 @"{function}"(ptr, ptr, ptr)

define {storage} i32 @{name}(ptr %arguments, ptr %result) {{
  %exception = alloca ptr
  %status = call i32 @"{function}"(ptr %result, ptr %exception, ptr %arguments)
  ret i32 %status
}}
"""

_PROBES = """
define {storage} void @mrcpsp_cpuid(i32 %leaf, ptr %registers) {{
  %all = call {{i32, i32, i32, i32}} asm sideeffect "cpuid",
      "={{ax}},={{bx}},={{cx}},={{dx}},{{ax}},{{cx}}"(i32 %leaf, i32 0)
  store {{i32, i32, i32, i32}} %all, ptr %registers, align 4
  ret void
}}

define {storage} i32 @mrcpsp_saved_registers() {{
  %both = call {{i32, i32}} asm sideeffect "xgetbv", "={{ax}},={{dx}},{{cx}}"(i32 0)
  %low = extractvalue {{i32, i32}} %both, 0
  ret i32 %low
}}
"""


class Lowered(NamedTuple):
    """`function` is the symbol in `code` that takes the entry's flattened arguments."""

    name: str
    function: str
    code: str


def emit(entries: list[Lowered], target: Target, level: str, *, vectorises: bool) -> bytes:
    machine = _machine(target, level)
    names = [symbol(entry.name, level) for entry in entries]
    exports = (
        _EXPORT.format(function=entry.function, name=name, storage=_storage(target))
        for entry, name in zip(entries, names, strict=True)
    )
    module = _parsed("".join(exports), machine)
    for entry in entries:
        module.link_in(_parsed(entry.code, machine))
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in names:
            value.linkage = "internal"

    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.loop_vectorization = vectorises
    options.slp_vectorization = False
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
    return bytes(machine.emit_object(module))


def emit_probes(target: Target) -> bytes:
    """The functions that ask an x86 processor what it can run, at the lowest level."""
    machine = _machine(target, target.levels[0])
    return bytes(machine.emit_object(_parsed(_PROBES.format(storage=_storage(target)), machine)))


def _storage(target: Target) -> str:
    return "dllexport" if "windows" in target.triple else ""


def _machine(target: Target, level: str) -> llvm.TargetMachine:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    llvm.initialize_native_asmparser()
    triple = target.triple or llvm.get_process_triple()
    return llvm.Target.from_triple(triple).create_target_machine(
        cpu=level, opt=3, reloc="pic", codemodel="default"
    )


def _parsed(code: str, machine: llvm.TargetMachine) -> llvm.ModuleRef:
    """numba writes for this machine, but its types lie alike on every 64-bit one."""
    module = llvm.parse_assembly(code)
    module.triple = machine.triple
    module.data_layout = str(machine.target_data)
    return module
