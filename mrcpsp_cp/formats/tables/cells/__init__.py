"""What people write in one cell: numbers, durations, dates, links and names."""
