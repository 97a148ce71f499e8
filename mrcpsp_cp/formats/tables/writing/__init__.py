"""A plan as tables that read back as the same plan."""
