"""Ours, on whole models: the plan, the store of its fronts, and the bounds that prune them."""
