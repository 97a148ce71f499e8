"""Reads each tool's file as a plan, by that tool's own rules."""
