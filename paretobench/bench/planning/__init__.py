"""What a run has to measure: the grid of settings, estimates of its cost, and resuming."""
