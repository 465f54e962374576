"""Measuring: the schedule, the executors, and the workers with their limits."""
