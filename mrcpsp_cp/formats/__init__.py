"""File formats. Each is read into an instance or a plan."""
