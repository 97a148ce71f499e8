"""Lower bounds, from the network alone."""
