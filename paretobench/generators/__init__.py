"""The instance families."""
