"""Witnesses for CDXZ, after Alon and Naor: sift b at random until an entry has just one left.

Weighting each cell of a by its index then turns that entry's count into the witness. Chance
decides only the number of rounds. The paper halves b step by step; here, each round keeps the share
of b that is expected to isolate the most witnesses, given their known counts.
"""

import numpy as np

from paretobench.algorithms.published.cdxz.counts import count_true_witnesses
from paretobench.algorithms.published.cdxz.scaling import ScaledPair
from paretobench.primitives.types import Array, Ints


def best_share(counts: Array) -> float:
    """The share 2^-d of b to keep that leaves the most entries with exactly one witness."""
    sizes, entries = np.unique(counts, return_counts=True)
    shares = 0.5 ** np.arange(int(sizes[-1]).bit_length() + 1)[:, None]
    alone = sizes * shares * (1 - shares) ** (sizes - 1)
    return float(shares[(alone @ entries).argmax(), 0])


def find_witnesses(
    pair: ScaledPair, wanted: Ints, counts: Array, rng: np.random.Generator
) -> Array:
    """For each diagonal in `wanted`, the cell of a in one of its witnesses.

    A row of `wanted` is the index (k, parity, r) of a diagonal's least sum in the table of counts,
    and `counts` has the positive count at each of these indices.
    """
    cells_a, cells_b = pair.a.cells, pair.b.cells
    witness = np.zeros(len(pair.coarse_convolution), np.int32)
    while len(wanted):
        kept = cells_b[rng.random(len(cells_b)) < best_share(counts)]
        if not len(kept):
            continue
        sifted = pair._replace(b=pair.b._replace(cells=kept))
        alone = count_true_witnesses(sifted, np.ones_like(cells_a), [])[tuple(wanted.T)] == 1
        if alone.any():
            found = wanted[alone]
            witness[found[:, 0]] = count_true_witnesses(sifted, cells_a, [])[tuple(found.T)]
            wanted, counts = wanted[~alone], counts[~alone]
    return witness
