"""Schedule generation, moves and local searches. Only `kernels` imports numba."""
