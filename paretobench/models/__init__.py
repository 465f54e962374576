"""Whole models of choices: parts → plan → bounds → fronts → choices."""
