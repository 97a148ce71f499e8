"""A time that nothing reaches. The kernels are compiled with it, so it has a file of its own."""

NEVER = 2**36
"""Later than any horizon."""
