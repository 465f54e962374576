"""The functions that make a model, and the nodes that it consists of."""
