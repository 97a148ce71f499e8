"""A plan's values as people type them: in a table, in the editor or in Python."""
