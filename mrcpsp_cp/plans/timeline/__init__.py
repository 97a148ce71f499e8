"""Lays a plan's calendars, dates and durations on one axis, and divides that into periods."""
