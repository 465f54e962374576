"""The algorithms' parameters: their defaults and their checks. Loads no numba."""

import math
import numbers
from collections.abc import Mapping
from typing import Any

from paretobench.algorithms.registry import Algorithm
from paretobench.errors import InputError, known_name, unknown

DEFAULTS: dict[str, Any] = {
    "scale": 25,
    "prime": 2,
    "terms": "cells",
    "inner": "enhanced",
    "seed": 0,
}
TERMS = ("cells", "corners")
"""What CDXZ makes a monomial of: every cell of a staircase, as printed, or only its corners."""
INNER_SOLVERS = ("enhanced", "cdxz", "simd", "band")
EXPONENT_OF = {"scale": "alpha", "prime": "beta"}
"""CDXZ takes each of these either directly or as an exponent of the array length."""
LARGEST = 2**31 - 1


def is_prime(number: int) -> bool:
    """Trial division, which is instant up to LARGEST."""
    return number > 1 and all(number % d for d in range(2, math.isqrt(number) + 1))


def defaults_of(algo: str) -> dict[str, Any]:
    """cdxz15 draws its prime, where cdxz has a fixed one."""
    if algo != "cdxz15":
        return DEFAULTS
    return {"beta": 0.5} | {name: value for name, value in DEFAULTS.items() if name != "prime"}


def with_defaults(algo: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """A default exponent gives way to a parameter that is given directly."""
    replaced = [EXPONENT_OF.get(name) for name in given]
    return {k: v for k, v in defaults_of(algo).items() if k not in replaced} | dict(given)


def prime_for(length: int, params: Mapping[str, Any]) -> int:
    """The given prime, or with `beta` a seeded random one from length^β to twice that."""
    if "beta" not in params:
        return int(params["prime"])
    import numpy as np

    least, rng, prime = length ** params["beta"], np.random.default_rng(params["seed"]), 1
    while not is_prime(prime):  # Bertrand: there is one
        prime = int(rng.integers(math.ceil(least), min(int(2 * least), LARGEST) + 1))
    return prime


def _whole(name: str, value: Any, least: int, most: int = LARGEST) -> int:
    if not _is_number(value) or not least <= value <= most or value != int(value):
        raise InputError(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    return int(value)


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _checked(name: str, value: Any) -> Any:
    if name == "inner":
        return known_name("inner solver", value, INNER_SOLVERS)
    if name == "terms":
        return known_name("kind of terms", value, TERMS)
    if name in EXPONENT_OF.values():
        if not _is_number(value) or not 0 <= value <= 1:
            raise InputError(f"{name} is an exponent from 0 to 1, not {value!r}")
        return float(value)
    if name == "seed":
        return _whole(name, value, 0, 2**64 - 1)
    whole = _whole(name, value, 1)
    if name == "prime" and not is_prime(whole):
        raise InputError(f"prime must be a prime number, and {whole} is not")
    return whole


def check_parameters(algorithm: Algorithm, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given parameters in their proper types, or an InputError. No default is filled in."""
    for name in given:
        if not algorithm.parameters:
            raise InputError(f"{algorithm.name} takes no parameters, but got {name!r}")
        if name not in algorithm.parameters:
            raise InputError(unknown(f"{algorithm.name} parameter", name, algorithm.parameters))
        if EXPONENT_OF.get(name) in given:
            raise InputError(f"give {name} or {EXPONENT_OF[name]}, not both")
    return {name: _checked(name, value) for name, value in given.items()}
