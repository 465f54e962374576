"""Road networks: readers, a synthetic network and the bi-criteria search."""
