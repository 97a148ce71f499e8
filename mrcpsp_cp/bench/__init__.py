"""Batch runs, their record and their summary."""
