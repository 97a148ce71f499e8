"""Questions about a plan: its measures, conflicts, bottlenecks, trade-offs and open models."""
