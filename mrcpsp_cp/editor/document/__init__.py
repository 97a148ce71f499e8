"""A plan as the editor holds it: its source, outline, cells, goal and dates."""
