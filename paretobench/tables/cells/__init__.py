"""The stage from text to cells: one reader for each way of drawing a table, and their result."""
