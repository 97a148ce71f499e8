"""The one conversion of a plan to an instance."""
