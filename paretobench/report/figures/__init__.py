"""The figures. Each picks its rows by content, so any run can feed it."""
