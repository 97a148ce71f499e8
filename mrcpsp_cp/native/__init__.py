"""Marks kernels, loads the library that `kernel_build` makes of them, and calls it."""
