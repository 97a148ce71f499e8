"""Carries the edits of a plan into the tool's file that it came from."""
