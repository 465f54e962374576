"""The oracles for sums. Our own algorithm only proposes rows to look at: each is added up here."""

import functools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from paretobench.bench.checks.dominance import COMPARISONS, in_order
from paretobench.bench.checks.oracle import Oracle, shown
from paretobench.bench.checks.references import SAMPLE_SIZE
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers.calls import Answer
from paretobench.core.answer import Solution
from paretobench.core.sums import compute
from paretobench.formats.instance import Instance
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import INT_MAX, ROUNDING, Ints, Points

MOST_SAMPLED_SUMS = 1 << 16
LONGEST_SEARCH = 1 << 22
"""Beyond this many steps of searching for witnesses, it is quicker to have them proposed."""


class SumOracle(Oracle):
    """For a sum of m sets, which allows an error of m * t. Only `auto`'s points are traced."""

    def __init__(self, instance: Instance, setting: Setting, answer: Answer) -> None:
        super().__init__(instance, setting, answer)
        self._given = instance.sets
        self._sets = [points.astype(self.points.dtype, copy=False) for points in self._given]
        self._is_weak, count, t = setting.mode == "weak", len(self._sets), setting.t or 0
        self._error: Any = min(math.floor(count * t), INT_MAX)
        if self.points.dtype.kind == "f":
            size = sum(abs(each).max(initial=0) for each in self._sets)
            self.rounding = count * ROUNDING * (size + t)
            self._error = count * t + self.rounding if t else 0

    def allowed_error(self, solutions: Points) -> Any:
        return self._error

    def sample(self) -> Iterator[Points]:
        """The sums of some witnesses with up to two of their rows changed, and random sums."""
        rng, sizes = np.random.default_rng(len(self.points)), np.array([*map(len, self._sets)])
        affordable = min(COMPARISONS // max(1, len(self.points)), (1 << 22) // len(sizes))
        count = max(256, min(MOST_SAMPLED_SUMS, affordable))
        choices = rng.integers(sizes, size=(count, len(sizes)))
        if self.setting.algo == "auto" and len(witnesses := self._sampled_witnesses[2]):
            near = np.arange(count * 3 // 4)
            choices[near] = witnesses[near % len(witnesses)]
            for rows in (near[len(witnesses) :], near[len(near) // 2 :]):
                changed = rng.integers(len(sizes), size=len(rows))
                choices[rows, changed] = rng.integers(sizes[changed])
        yield self._sums_of(choices)

    def soundness_fault(self) -> str:
        if self.setting.algo != "auto":
            return ""
        again, rows, witnesses = self._sampled_witnesses
        if not np.array_equal(again, self.points):
            return "a second call, with witnesses, gives other points"
        lows, highs = self._boxes(self.points[rows])
        sums = self._sums_of(witnesses)
        wrong = rows[((sums < lows) | (sums > highs)).any(axis=1)]
        return f"{shown(self.points[wrong[0]])} is not the sum of its witness" if len(wrong) else ""

    @functools.cached_property
    def _sampled_witnesses(self) -> tuple[Points, Ints, Ints]:
        """The points of a second call of `auto`, some of their rows, and the witnesses of those."""
        found = self._proposal("lazy")
        size = len(found.points)
        rows = np.linspace(0, size - 1, min(size, SAMPLE_SIZE)).astype(int)
        return found.points, rows, found.witnesses[rows]

    def _proposal(self, witnesses: bool | str) -> Solution:
        t, weak = self.setting.t, self._is_weak
        return compute(self._given, limit=self.limit, t=t, weak=weak, witnesses=witnesses)

    def _boxes(self, points: Points) -> tuple[Points, Points]:
        """For each point, the corners of the box in which a true sum must lie."""
        if not self._is_weak:
            return points, points
        if points.dtype.kind == "f":
            return points - self._error, points + self.rounding
        return np.maximum(points, self._error - INT_MAX - 1) - self._error, points

    def _sums_of(self, choices: Ints) -> Points:
        """The sum of one row of each set, for each row of `choices`, added from left to right."""
        terms = (points.take(rows, 0) for points, rows in zip(self._sets, choices.T, strict=True))
        return np.asarray(functools.reduce(np.add, terms))


@kernel
def _first_empty_box(p: Points, q: Points, lows: Points, highs: Points) -> int:
    """The first box that holds no sum of the two sets, which are sorted by x; or -1."""
    for box in range(len(lows)):
        end, is_hit = len(q), False
        for i in range(len(p)):
            while end and p[i, 0] + q[end - 1, 0] > highs[box, 0]:
                end -= 1
            j = end - 1
            while j >= 0 and not is_hit and p[i, 0] + q[j, 0] >= lows[box, 0]:
                is_hit = lows[box, 1] <= p[i, 1] + q[j, 1] <= highs[box, 1]
                j -= 1
            if is_hit or not end:
                break
        if not is_hit:
            return box
    return -1


class PairOracle(SumOracle):
    """For two sets with two objectives and no limit. Every point of any solver is traced."""

    def sample(self) -> Iterator[Points]:
        """The ends and some random rows of each set, each added to all of the other."""
        if not all(map(len, self._sets)):
            return
        rng = np.random.default_rng(len(self.points))
        for points, other in (self._sets, self._sets[::-1]):
            for row in {0, len(points) - 1, *rng.integers(len(points), size=SAMPLE_SIZE // 2 - 2)}:
                yield other + points[row]

    def soundness_fault(self) -> str:
        (p, q), (lows, highs) = self._sets, self._boxes(self.points)
        rows, witnesses = np.arange(len(self.points)), self.origins
        if witnesses is None and len(rows) * (len(p) + len(q)) > LONGEST_SEARCH:
            found = self._proposal(True)
            witnesses = found.witnesses[found.points[:, 0].searchsorted(highs[:, 0], "right") - 1]
        if witnesses is not None:
            sums = self._sums_of(witnesses)
            rows = rows[((sums < lows) | (sums > highs)).any(axis=1)]
        box = _first_empty_box(in_order(p), in_order(q), lows[rows], highs[rows])
        if box < 0:
            return ""
        what = "within 2t above any sum" if self._is_weak else "a sum of two input points"
        return f"{shown(self.points[rows[box]])} is not {what}"
