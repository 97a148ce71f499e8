"""Whole searches: short drivers over the models and the heuristics."""
