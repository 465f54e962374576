"""Computing the fronts of a plan's nodes under fixed bounds.

The kernel does all that it can. Sums of two large fronts, and of many fronts, go through the array
operations of `arrays.py` to `auto`, the general algorithm for Pareto sums. Those operations also do
everything in a small call that is answered without compiling (`switch.is_plain`).
"""

import math
from typing import TYPE_CHECKING

from paretobench.algorithms.base.job import Progress
from paretobench.models.bounds.pruning import Bounds
from paretobench.models.engine.arrays import PRUNED_FIRST_ROWS, ArraySteps
from paretobench.models.engine.long_sums import add_long_sum
from paretobench.models.goal import ModelProblem, TooMuchWorkError, unbeaten_rows
from paretobench.models.store import Store
from paretobench.models.thinning.labels import Thinning
from paretobench.primitives.switch import GiveUpError, is_plain
from paretobench.primitives.types import INT_MAX, Ints

if TYPE_CHECKING:
    from paretobench.models.engine.scratch import Scratch

KERNEL_PLANAR_ROWS, KERNEL_OTHER_ROWS = 1 << 17, 500
"""The most points that the kernel filters: in a set of two compared columns, and in any set or step
of another number, for which its filter is quadratic."""
KERNEL_PLANAR_PAIRS, KERNEL_OTHER_PAIRS = 1 << 18, 1000
"""Likewise, the most pairs in a sum of two fronts that the kernel adds."""
PAIRS_AT_ONCE = 1 << 24
"""The kernel returns after so many, so that a call can be interrupted."""
FIRST_SCRATCH = 1 << 15
"""The candidates that the kernel has room for at first."""
PAIRS_PER_WAY_BEFORE_THINNING = 1
"""Sharing out the error takes passes over the whole plan, which a small search would not repay."""
SMALL_MODEL = 10_000
"""Which of two tied points survives determines the columns that are not compared, and the kernel
and the arrays keep different ones. So that a result does not depend on what is compiled, a model
with such columns uses only the arrays up to this many sets and ways, and beyond it must compile."""


class Evaluator:
    """Evaluates the plan of one problem, and parts of that plan."""

    def __init__(self, problem: ModelProblem) -> None:
        plan, goal = problem.plan, problem.goal
        self.thinning = Thinning(problem) if goal.errors else None
        self.progress: Progress = goal.progress
        self._most_work = goal.most_work
        self.work = 0
        """The pairs of points in the ways of all nodes so far, whether pruned or not."""
        # With an allowed error, the objectives are stored twice: as bounds and as real values.
        width = problem.points.shape[1] - (goal.objectives if goal.errors else 0)
        self._ties_decide = width > plan.compared > 1  # with one column, both keep the first
        self._is_small = plan.sets + len(plan.lefts) <= SMALL_MODEL
        self._work_before_thinning = (
            PAIRS_PER_WAY_BEFORE_THINNING * len(plan.lefts) if goal.errors else math.inf
        )
        self._scratch: Scratch | None = None

    def run(self, store: Store, bounds: Bounds, nodes: Ints, most_work: float = math.inf) -> int:
        """Compute the fronts of some nodes in their order.

        Returns how many are done. It stops early once that has taken `most_work` pairs.
        """
        if self._ties_decide and not self._is_small and is_plain():
            raise GiveUpError  # the call starts again, with the kernels
        arrays = ArraySteps(store, bounds, self.thinning, self._ties_decide, self.progress)
        by_arrays = is_plain() or (self._ties_decide and self._is_small)
        done, work_limit = 0, min(self.work + most_work, self._most_work)
        while done < len(nodes) and self.work <= work_limit:
            needs_arrays = True
            if not by_arrays:
                advanced, needs_arrays = self._advance(arrays, nodes[done:], work_limit)
                done += advanced
            if needs_arrays:
                self.work += arrays.pairs_of(nodes.item(done))
                if self.work <= work_limit:
                    self._by_arrays(arrays, nodes.item(done))
                    done += 1
            if self.progress and done:
                arrays.report(nodes.item(done - 1), store.fronts.sizes.item(nodes[done - 1]))
        if self.work > self._most_work:
            raise TooMuchWorkError
        return done

    @property
    def _thins(self) -> bool:
        """Whether there is an error to use, and enough work so far for that to pay."""
        return self.work >= self._work_before_thinning

    def _by_arrays(self, arrays: ArraySteps, node: int) -> None:
        plan = arrays.store.plan
        if node >= plan.sets and plan.is_long[node - plan.sets]:
            work = add_long_sum(arrays, node, self.run)  # `run` adds to `self.work` too
            self.work += work
        else:
            arrays.compute(node)
        if self._thins:
            arrays.thin(node)

    def _advance(self, arrays: ArraySteps, nodes: Ints, work_limit: float) -> tuple[int, bool]:
        """One call of the kernel. Returns the nodes done, and whether the next needs arrays."""
        from paretobench.models.engine import kernel
        from paretobench.models.engine.scratch import Thresholds

        store, plan, links = arrays.store, arrays.store.plan, arrays.store.links
        scratch = self._scratch_for(arrays, 0)
        if not self._thins:
            work_limit = min(work_limit, self._work_before_thinning)
        most = Thresholds(
            set_rows=KERNEL_PLANAR_ROWS if plan.compared == 2 else KERNEL_OTHER_ROWS,
            sum_pairs=KERNEL_PLANAR_PAIRS if plan.compared == 2 else KERNEL_OTHER_PAIRS,
            short_side_if_pruned=PRUNED_FIRST_ROWS,
            filtered_candidates=KERNEL_OTHER_ROWS,
            unthinned_points=self.thinning.most_points
            if self.thinning and self._thins
            else INT_MAX,
            work=int(min(PAIRS_AT_ONCE, work_limit - self.work)),
        )
        state = plan, store.fronts, links.table, links.used
        done, reason, count, work = kernel.advance(*state, arrays.bounds, nodes, most, scratch)
        self.work += work
        if reason == kernel.NEEDS_SCRATCH:
            self._scratch_for(arrays, 4 * len(scratch.sources))
        elif reason == kernel.NEEDS_STORE_SPACE:
            store.make_room(nodes.item(done), count)
        elif reason == kernel.NEEDS_FILTER:
            columns = scratch.columns[: plan.compared * len(scratch.sources)]
            rows = unbeaten_rows(columns.reshape(plan.compared, -1)[:, :count].T)
            scratch.front.origins[: len(rows)] = rows
            self.work += arrays.pairs_of(nodes.item(done))
            kernel.store_front(*state, nodes.item(done), len(rows), scratch)
            done += 1
        if self._thins and reason in (kernel.NEEDS_FILTER, kernel.NEEDS_THINNING):
            arrays.thin(nodes.item(done - 1))
        return done, reason == kernel.NEEDS_ARRAYS

    def _scratch_for(self, arrays: ArraySteps, room: int) -> "Scratch":
        from paretobench.models.engine.scratch import new_scratch

        if self._scratch is None or len(self._scratch.sources) < room:
            plan, dtype = arrays.store.plan, arrays.store.fronts.points.dtype
            self._scratch = new_scratch(max(room, FIRST_SCRATCH), plan.compared, dtype)
        return self._scratch
