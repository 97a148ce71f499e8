"""Several plans as one, and one of them out of it again."""
