"""A project as a person wrote it, and its one conversion to an instance."""
