"""Charts, the HTML page and text tables."""
