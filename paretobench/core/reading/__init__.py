"""From whatever the caller passes to checked int64 or float64 arrays."""
