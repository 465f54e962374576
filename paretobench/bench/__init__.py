"""Running a benchmark: plan, workers, checks and provenance."""
