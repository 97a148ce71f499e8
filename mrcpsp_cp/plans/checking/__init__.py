"""Checks a schedule against its plan by the clock, and shares nothing with the conversion."""
