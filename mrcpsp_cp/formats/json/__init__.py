"""Our own JSON, for instances and results."""
