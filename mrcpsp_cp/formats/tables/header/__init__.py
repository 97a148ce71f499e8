"""Finds a table's header, and what each of its titles means."""
