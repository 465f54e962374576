"""Exact and approximate Pareto sums of point sets, and the best solutions of whole models."""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = [
    "all_of",
    "approximation_error",
    "min_plus",
    "one_of",
    "pareto_front",
    "pareto_sum",
    "scaled",
    "solve",
]
_OF_MODELS = {"all_of": "parts", "one_of": "parts", "scaled": "parts", "solve": "solving"}

if TYPE_CHECKING:
    from paretobench.core.api import approximation_error, min_plus, pareto_front, pareto_sum
    from paretobench.core.models.parts import all_of, one_of, scaled
    from paretobench.core.models.solving import solve
else:
    # Loaded on first use, so that `paretobench --help` does not wait for numba.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = f"models.{_OF_MODELS[name]}" if name in _OF_MODELS else "api"
        globals()[name] = getattr(importlib.import_module(f"{__name__}.core.{home}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
