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
OPTIONS: dict[str, dict[str, Any]] = {
    "range": {"spread": 2, "real": False},
    "near-linear": {"noise": 2, "real": False},
    "near-curved": {"noise": 2, "real": False},
    **{name: {} for name in _PLAIN_SHAPES},
    "lattice": {"period": 37},
    "periodic": {"period": 100},
    "steep-periodic": {"period": 7},
    "wavy": {"period": 40},
}
"""The families of a given size, each with its options and their defaults."""
ALL_FAMILIES = tuple(dict.fromkeys((*FAMILIES, *OPTIONS)))
