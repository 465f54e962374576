"""The search over pairs of blocks of points, which `bnb on points` and `sites` share."""

import math
from collections.abc import Callable

import numpy as np

from paretobench.algorithms.base.blocks import block_pairs, quarters
from paretobench.algorithms.base.method import Costs, Forecast, Pausable
from paretobench.algorithms.sparse.skyline import Coordinates, Skyline
from paretobench.primitives.types import Array, Ints

TIED_PARTNERS = 16
"""Most sums are taken to tie once the average block is in this many live pairs."""
MERGE_SHARE = 0.1
"""The waiting sums are merged into the front once they reach this share of its size."""
SAMPLED_PAIRS = 48
"""The pairs of blocks that an estimate of the remaining work visits on each level."""
TRUST = 2
"""The estimate is dropped once the search has cost this multiple of the total that it predicted."""

VisitPairs = Callable[[Ints, int, int, Array], tuple[int, float, bool]]
"""Takes pairs of blocks, the index of the first to visit, their side, and their `alive` flags.

It prunes, finishes or flags pairs while the skyline has room. It returns the index of the first
pair not visited, its cost, and whether the search should go on whatever the other methods cost.
"""


class BlockSearch:
    """Completes a skyline by visiting pairs of blocks, and counts the cost."""

    def __init__(
        self, p: Coordinates, q: Coordinates, skyline: Skyline, visit: VisitPairs, costs: Costs
    ) -> None:
        self._rows, self._columns = len(p.xs), len(q.xs)
        self._skyline, self._visit, self._costs = skyline, visit, costs
        self._spent = 0.0

    def run(self, batch: int) -> Pausable[None]:
        """Search to the end, with at most `batch` pairs of blocks at a time."""
        estimate, trusted_until, is_whole_level = math.inf, 0.0, True
        for pairs, side, alive in block_pairs(self._rows, self._columns, batch):
            many_ties = len(pairs) * side > TIED_PARTNERS * (self._rows + self._columns)
            is_whole_level &= len(pairs) <= batch // 2  # each part of a cut level has more
            if many_ties and is_whole_level:
                estimate = self._sampled_cost(pairs, side)
                trusted_until = TRUST * (self._spent + estimate)
            start = 0
            while start < len(pairs):
                start, _, should_go_on = self._step(pairs, start, side, alive)
                yield Forecast(
                    self._spent,
                    is_reliable=should_go_on,
                    remaining_at_most=estimate if self._spent < trusted_until else math.inf,
                    front_size=self._skyline.size,
                    many_ties=many_ties,
                )
        self._skyline.merge()

    def _step(self, pairs: Ints, start: int, side: int, alive: Array) -> tuple[int, float, bool]:
        """A `VisitPairs` that also merges the waiting sums when due. Its cost omits the merge."""
        skyline, costs = self._skyline, self._costs
        end, cost, should_go_on = self._visit(pairs, start, side, alive)
        cost += (end - start) * (costs["bnb on points: pair of blocks"] + side)
        self._spent += cost
        if end < len(pairs) or skyline.waiting > MERGE_SHARE * skyline.size:
            self._spent += costs["bnb on points: merged sum"] * skyline.count
            skyline.merge()
        return end, cost, should_go_on

    def _sampled_cost(self, pairs: Ints, side: int) -> float:
        """Estimate the cost of the search below some pairs, by following a sample to the leaves.

        This is Knuth's estimate of a tree's size. It is pessimistic as a rule, since the real
        search prunes against a better front.
        """
        rng, weight, estimate = np.random.default_rng(0), 1.0, 0.0
        while len(pairs):
            sample = pairs[np.sort(rng.permutation(len(pairs))[:SAMPLED_PAIRS])]
            weight *= len(pairs) / len(sample)
            alive, start = np.zeros(len(sample), np.bool_), 0
            while start < len(sample):
                start, cost, _ = self._step(sample, start, side, alive)
                estimate += weight * cost
            side //= 2
            pairs = quarters(sample, alive, side, self._rows, self._columns)
        return estimate
