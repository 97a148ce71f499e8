"""Finds each version's schedule, or the reason why it has none."""
