"""Compiling, caching and loading kernels, for whichever package has some."""
