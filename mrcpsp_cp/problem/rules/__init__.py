"""The rules of a schedule. Each has its data, validation, check and digest in one file."""
