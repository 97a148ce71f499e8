"""What the page shows and offers, as plain values."""
