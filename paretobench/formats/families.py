"""The names of the families of instances, and the options that each takes. Loads no NumPy."""

from typing import Any

FAMILIES = ("range", "near-linear", "near-curved", "route")
"""The paper's, which are the default."""

_PLAIN_SHAPES = (
    *("line", "steep-line", "flat-line", "pi-line", "cliff-line", "coin-line"),
    *("sparse-line", "sparse-noisy-line", "sparser-line", "even-lattice", "jittered-lattice"),
    *("price-list", "concave", "sine", "few-clusters", "clusters", "regular-clusters"),
    *("float-line", "float-slant", "zdt1", "exponential", "circle", "arc"),
)
PLANAR: dict[str, dict[str, Any]] = {
    "range": {"spread": 2, "real": False},
    "near-linear": {"noise": 2, "real": False},
    "near-curved": {"noise": 2, "real": False},
    **{name: {} for name in _PLAIN_SHAPES},
    "lattice": {"period": 37},
    "periodic": {"period": 100},
    "steep-periodic": {"period": 7},
    "wavy": {"period": 40},
    "wide-periodic": {"period": 5},
    "tall-walk": {},
    "flawed-periodic": {"period": 5},
    "rounded-line": {},
}
"""The families whose sets are fronts of n points with two objectives."""
SPATIAL = ("sphere", "plane", "bulge")
"""The fronts with any number of objectives."""
COLLECTED = "collection"
"""The family of instances that come from a file of other people's."""
CORRELATIONS = ("none", "weak", "strong")
MODEL_OPTIONS: dict[str, dict[str, Any]] = {
    "hubs": {},
    "layers": {"options": 8, "capacity": 0.2},
    "river": {"objectives": 2},
    "best-items": {"correlation": "none", "weights": 1000, "capacity": 0.5},
    "prices": {"options": 20},
    "tour": {"objectives": 3},
    "chain": {"options": 16},
}
"""The families whose instances are whole models."""
ON_ROADS = ("route", "hubs")
OPTIONS: dict[str, dict[str, Any]] = {
    **PLANAR,
    **{name: {"objectives": 3, "real": False} for name in (*SPATIAL, "cloud")},
    "items": {"correlation": "none", "weights": 1000, "capacity": 1},
    "knapsack": {"correlation": "none", "weights": 1000, "capacity": 0.01},
    "tree-sparsity": {"capacity": 0.1},
    **MODEL_OPTIONS,
}
"""The families of a given size, each with its options and their defaults."""
_RARE: dict[str, dict[str, Any]] = {
    "near-linear": {"perturbed": 0.5},
    "near-curved": {"perturbed": 0.5, "shift": 0.5},
    "layers": {"objectives": 1},
}
ALL_OPTIONS = {
    name: taken
    | _RARE.get(name, {})
    | ({} if "capacity" in taken or name in MODEL_OPTIONS else {"ratio": 1, "terms": 2})
    for name, taken in OPTIONS.items()
}
"""OPTIONS, and those that an instance file records only where they differ from the default."""
ALL_FAMILIES = tuple(dict.fromkeys((*FAMILIES, *OPTIONS)))
