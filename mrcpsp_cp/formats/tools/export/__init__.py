"""Writes a new file for a tool, through MPXJ."""
