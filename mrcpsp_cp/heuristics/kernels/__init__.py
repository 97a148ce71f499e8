"""The compiled inner loops. They allocate nothing, and index without bounds checks."""
