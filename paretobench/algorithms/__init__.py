"""The exact algorithms, one a file, and their registry."""
