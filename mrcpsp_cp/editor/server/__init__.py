"""The local web server, and what the page can ask of it."""
