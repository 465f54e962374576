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
    "recurrence",
    "scaled",
    "solve",
]
_MODULES = {
    "all_of": "models.building.parts",
    "one_of": "models.building.parts",
    "recurrence": "models.building.recurrence",
    "scaled": "models.building.parts",
    "solve": "models.solving",
}

if TYPE_CHECKING:
    from paretobench.core.api import approximation_error, min_plus, pareto_front, pareto_sum
    from paretobench.models.building.parts import all_of, one_of, scaled
    from paretobench.models.building.recurrence import recurrence
    from paretobench.models.solving import solve
else:
    # Loaded on first use, so that `paretobench --help` does not wait for numba.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = importlib.import_module(f"{__name__}.{_MODULES.get(name, 'core.api')}")
        globals()[name] = getattr(module, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
