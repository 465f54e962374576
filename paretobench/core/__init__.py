"""The public functions: input checks, the reduction, the approximations and Δ."""
