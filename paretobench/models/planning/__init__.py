"""From a model's nodes to flat arrays of numbered steps."""
