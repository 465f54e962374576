"""Branch and bound on staircases between straight lines.

`lines.py` lays a line under and over every block, `descent.py` finds with them the few blocks
that matter to each leaf of the table, and `leaves.py` adds the rows of those that pass a test of
their own. Linear time where the fronts bend or drift, and O(nW) where they do not.
"""

import itertools
import math

from paretobench.algorithms.base.job import Convolution, Job
from paretobench.algorithms.base.method import (
    Costs,
    Forecast,
    Method,
    Pausable,
    Problem,
    on_staircases,
)
from paretobench.algorithms.base.staircases import table_for
from paretobench.algorithms.dense import leaves
from paretobench.algorithms.dense.chunks import shortened
from paretobench.algorithms.dense.descent import Descent
from paretobench.algorithms.dense.lines import HIGHEST, Sides, sides_of
from paretobench.algorithms.dense.simd import has_fewer_rows, trimmed
from paretobench.algorithms.dense.straight import is_straight
from paretobench.primitives.types import Array

STRAIGHT = 6
"""The least factor by which the work grows on fronts that look straight."""


def fill(sides: Sides, table: Convolution, length: int, costs: Costs) -> Pausable[None]:
    """Fill a table with a leaf to spare. Reports once, after a sample, what the rest will cost."""
    descent, b_short = Descent(sides, length), shortened(sides.b)
    scratch = leaves.new_scratch(sides)

    def finish(first: int, last: int) -> float:
        blocks = rows = 0
        for batch in descent.leaves(first, last):
            blocks += int(batch.ends[-1])
            rows += leaves.finish(sides, b_short, batch, scratch, *table)
        per_row = costs["envelopes: row and cell"] * sides.b.itemsize / 4
        return sides.leaf * (costs["envelopes: tested cell"] * blocks + per_row * rows)

    sampled = descent.sample()
    spent = sum(finish(leaf, leaf + 1) for leaf in sampled)
    yield Forecast(spent, spent * descent.count / len(sampled), is_reliable=True)
    for first, last in itertools.pairwise([-1, *sampled, descent.count]):
        finish(first + 1, last)


def steps(a: Array, b: Array, job: Job, costs: Costs) -> Pausable[Convolution]:
    if swap := has_fewer_rows(b, a):
        a, b = b, a
    sides, length = sides_of(a, b), len(a) + len(b) - 1
    table = table_for(a, b, job, sides.leaf)
    yield from fill(sides, table, length, costs)
    return trimmed(table, length, swap)


def _cost(problem: Problem) -> float:
    if not problem.dense or problem.dense.height >= HIGHEST:
        return math.inf
    cells = problem.dense.length * (STRAIGHT if is_straight(problem) else 1)
    return problem.costs["envelopes: cell"] * cells + 2 * problem.costs["a start"]


METHOD = Method("envelopes", _cost, on_staircases(steps))
