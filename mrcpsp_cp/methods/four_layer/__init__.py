"""Zamani's four-layer procedure."""
