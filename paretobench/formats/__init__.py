"""The files that the tool reads and writes."""
