"""What links and dates allow when resources are ignored."""
