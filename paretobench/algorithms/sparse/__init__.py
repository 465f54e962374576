"""Our methods on points: for floats, and for integers that lie far apart."""
