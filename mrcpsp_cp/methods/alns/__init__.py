"""Muller's adaptive large neighbourhood search."""
