"""A pair of fronts of every family and of its harder variants, and rough random ones."""

import numpy as np

from paretobench.formats.families import PLANAR
from paretobench.generators.recipes import make_front, side_sizes

_VARIANTS = {
    "range wide": {"spread": 10**5},
    "range real": {"spread": 10**5, "real": True},
    "near-curved real": {"real": True},
    "near-linear real": {"real": True},
    "lattice 3": {"period": 3},
    "periodic 7": {"period": 7},
    "periodic 500": {"period": 500},
    "wavy 2000": {"period": 2000},
}
SHAPES = [*PLANAR, *_VARIANTS]


def pair(shape, n, ratio=1):
    rng, family = np.random.default_rng(1), shape.split()[0]
    sizes = side_sizes(n, ratio)
    return tuple(make_front(family, size, rng, **_VARIANTS.get(shape, {})) for size in sizes)


WIDE = [
    shape
    for shape in SHAPES
    if "wide" in shape or "flawed" in shape or pair(shape, 2)[0].dtype.kind == "f"
]
INTEGER = [shape for shape in SHAPES if shape not in WIDE]


def rough_front(rng, n):
    """A few stretches, each with its own slope, spacing and noise."""
    steps = [
        rng.choice([1, 2, 3, 16], 2) * rng.integers(1, 1 + rng.choice([1, 2, 3, 9], 2), (size, 2))
        for size in rng.multinomial(n, rng.dirichlet(np.ones(rng.integers(1, 4))))
    ]
    return np.concatenate(steps).cumsum(axis=0) * (1, -1)


def rough_pairs(seed, count, most=120):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        p, q = (rough_front(rng, rng.integers(1, most)) for _ in range(2))
        yield p, p if rng.random() < 0.2 else q, rng


def distorted(p, q, rng):
    """The same shapes at sizes where tilts round, overflow or vanish."""
    if rng.random() < 0.5:
        unit = rng.choice([1, 1000, 2**48], 2)
        offset = rng.choice([0, 2**53, 2**61, -(2**61)], 2)
        return [s * unit + offset + rng.integers(2, size=s.shape) for s in (p, q)]
    sizes = [1, 0.1, 1e-9, 1e9, 1e-320, 1e300]
    unit, own = rng.choice(sizes, 2), rng.choice([1, 1, 1, 1e-15, 1e3], 2)
    return p * unit + rng.choice([0, 0, 1e15, -0.3], 2), q * unit * own
