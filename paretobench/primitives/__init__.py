"""What the algorithms and the public functions share."""
