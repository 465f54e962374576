"""Checking the answers of a benchmark, outside the timed part. The library never calls these."""
