"""The steps that change a plan: undoing them, and saving them as they are taken."""
