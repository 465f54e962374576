"""Our methods on staircases: for integers that fill an array well."""
