"""Result rows: loading and preparing them, and choosing those that a view is about."""
