"""Finds the rows that are groups of tasks, and not work."""
