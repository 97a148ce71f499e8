"""Geiger's variable neighbourhood search."""
