"""A small class for each objective. They share one form, which `base` describes."""
