"""Witnesses for CDXZ, after Alon and Naor: sift b at random until an entry has just one left.

Weighting each cell of a by its index then turns that entry's count into the witness. Chance
decides only the number of rounds. Where the paper halves b step by step and hopes to pass through
the right density, each round here draws the density that the known counts make most useful.
"""

import numpy as np

from paretobench.algorithms.published.cdxz.counts import Split, true_counts
from paretobench.primitives.types import Array, Ints


def best_share(counts: Array) -> float:
    """The share 2^-d of b to keep that leaves the most entries with exactly one witness."""
    sizes, entries = np.unique(counts, return_counts=True)
    shares = 0.5 ** np.arange(int(sizes[-1]).bit_length() + 1)[:, None]
    alone = sizes * shares * (1 - shares) ** (sizes - 1)
    return float(shares[(alone @ entries).argmax(), 0])


def find_witnesses(parts: Split, wanted: Ints, counts: Array, rng: np.random.Generator) -> Array:
    """An index into a for each wanted row (k, carry, remainder), given its count.

    Only the carry that attains an entry is asked for: the other may have no witness at all.
    """
    indices = np.arange(len(parts.coarse_a))
    witness = np.zeros(len(parts.coarse_sum), np.int32)
    while len(wanted):
        kept = rng.random(len(parts.coarse_b)) < best_share(counts)
        if not (kept & parts.has_term_b).any():
            continue
        alone = true_counts(parts, np.ones_like(indices), kept, [])[tuple(wanted.T)] == 1
        if alone.any():
            witness[wanted[alone, 0]] = true_counts(parts, indices, kept, [])[
                tuple(wanted[alone].T)
            ]
            wanted, counts = wanted[~alone], counts[~alone]
    return witness
