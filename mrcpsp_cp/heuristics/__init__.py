"""Schedule generation, moves and local searches."""
