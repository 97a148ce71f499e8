"""The axis of periods, working time, and their arithmetic."""
