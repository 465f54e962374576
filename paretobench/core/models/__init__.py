"""Models of choices: their parts, the flat plan that they become, and its solutions."""
