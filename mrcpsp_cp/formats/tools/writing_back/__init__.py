"""Puts new dates into the file that was read, and leaves the rest of it alone."""
