"""People's tables, from files or from DataFrames, and the way from a table to its objectives."""
