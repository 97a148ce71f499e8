"""What a planning tool's file means, where that differs from a table."""
