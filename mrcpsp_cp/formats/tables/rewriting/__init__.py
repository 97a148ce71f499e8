"""Rewrites the many forms of a table into a few plain ones, before it is read."""
