"""Reads the columns of a table of tasks, a family of them in each file."""
