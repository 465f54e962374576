"""Finding the front of a model in rounds, each of which is pruned by weighted sums."""
