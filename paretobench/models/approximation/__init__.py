"""Few solutions that cover all others within a proved error."""
