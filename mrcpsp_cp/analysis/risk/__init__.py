"""How a schedule fares when durations turn out otherwise."""
