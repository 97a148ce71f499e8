"""Compiles the kernels, which are written in Python, into a shared library. It is not installed.

numba turns each entry into LLVM's language (`lowering`), LLVM makes machine code of that for each
level of processor (`emitting`), and a linker joins the objects (`linking`).
"""
