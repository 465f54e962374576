"""Computing the front of every node of a plan."""
