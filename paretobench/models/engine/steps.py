"""Computing the fronts of a plan's nodes under fixed bounds.

The kernel does all that it can. Sums of two large fronts and long sums go to `auto`, through the
array operations of `arrays.py`. Those also do everything in a call that must not compile.
"""

import math
from typing import TYPE_CHECKING

from paretobench.algorithms.base.job import Progress
from paretobench.models.bounds.pruning import Bounds
from paretobench.models.engine.arrays import PRUNED_FIRST_ROWS, ArraySteps
from paretobench.models.engine.long_sums import add_long_sum
from paretobench.models.goal import Task, unbeaten_rows
from paretobench.models.store import Store
from paretobench.models.thinning.labels import Thinning
from paretobench.primitives.switch import GiveUpError, is_plain
from paretobench.primitives.types import INT_MAX, Ints

if TYPE_CHECKING:
    from paretobench.models.engine.kernel import Scratch

KERNEL_SET_ROWS = 1 << 17
KERNEL_PLANAR_PAIRS = 1 << 18
KERNEL_OTHER_PAIRS = 1000
KERNEL_FILTERED_CANDIDATES = 1000
"""The fields of `kernel.Thresholds`."""
PAIRS_AT_ONCE = 1 << 24
FIRST_SCRATCH = 1 << 15
PAIRS_PER_WAY_BEFORE_THINNING = 1
"""Sharing out the error takes passes over the whole plan, which a small search would not repay."""
SMALL_MODEL = 10_000
"""Ties decide the columns that are not compared, and the kernel breaks them in its own way. So that
a result does not depend on what is compiled, models with such columns always go by arrays if they
have up to this many sets and ways, and never otherwise."""


class Evaluator:
    """Evaluates the plan of one task, and parts of that plan."""

    def __init__(self, task: Task) -> None:
        plan, goal = task.plan, task.goal
        self.thinning = Thinning(task) if goal.errors else None
        self.progress: Progress = goal.progress
        self.work = 0
        """The pairs of points that all evaluations have added, or could have."""
        width = task.points.shape[1] - (goal.objectives if goal.errors else 0)
        self._ties_decide = width > plan.compared > 1
        self._is_small = plan.sets + len(plan.lefts) <= SMALL_MODEL
        self._work_before_thinning = (
            PAIRS_PER_WAY_BEFORE_THINNING * len(plan.lefts) if goal.errors else math.inf
        )
        self._scratch: Scratch | None = None

    def run(self, store: Store, bounds: Bounds, nodes: Ints, most_work: float = math.inf) -> bool:
        """Compute the fronts of some nodes in their order. False if that takes too much work."""
        if self._ties_decide and not self._is_small and is_plain():
            raise GiveUpError
        arrays = ArraySteps(store, bounds, self.thinning, self._ties_decide, self.progress)
        by_arrays = is_plain() or (self._ties_decide and self._is_small)
        done, last_work = 0, self.work + most_work
        while done < len(nodes) and self.work <= last_work:
            needs_arrays = True
            if not by_arrays:
                count, needs_arrays = self._advance(arrays, nodes[done:], last_work)
                done += count
            if needs_arrays:
                self.work += arrays.pairs_of(nodes.item(done))
                if self.work <= last_work:
                    self._by_arrays(arrays, nodes.item(done))
                    done += 1
            if self.progress and done:
                arrays.report(nodes.item(done - 1), store.fronts.sizes.item(nodes[done - 1]))
        return self.work <= last_work

    @property
    def _thins(self) -> bool:
        """Whether there is an error to use, and enough work so far for that to pay."""
        return self.work >= self._work_before_thinning

    def _by_arrays(self, arrays: ArraySteps, node: int) -> None:
        plan = arrays.store.plan
        if node >= plan.sets and plan.is_long[node - plan.sets]:
            work = add_long_sum(arrays, node, self.run)
            self.work += work
        else:
            arrays.compute(node)
        if self._thins:
            arrays.thin(node)

    def _advance(self, arrays: ArraySteps, nodes: Ints, last_work: float) -> tuple[int, bool]:
        """One call of the kernel. Returns the nodes done, and whether the next needs arrays."""
        from paretobench.models.engine import kernel

        store, plan, links = arrays.store, arrays.store.plan, arrays.store.links
        scratch = self._scratch_for(arrays, 0)
        if not self._thins:
            last_work = min(last_work, self._work_before_thinning)
        most = kernel.Thresholds(
            set_rows=KERNEL_SET_ROWS if plan.compared == 2 else KERNEL_FILTERED_CANDIDATES,
            sum_pairs=KERNEL_PLANAR_PAIRS if plan.compared == 2 else KERNEL_OTHER_PAIRS,
            pruned_rows=PRUNED_FIRST_ROWS,
            filtered_candidates=KERNEL_FILTERED_CANDIDATES,
            unthinned_points=self.thinning.most_points
            if self.thinning and self._thins
            else INT_MAX,
            work=int(min(PAIRS_AT_ONCE, last_work - self.work)),
        )
        state = plan, store.fronts, links.table, links.used
        done, reason, count, work = kernel.advance(*state, arrays.bounds, nodes, most, scratch)
        self.work += work
        if reason == kernel.NEEDS_SCRATCH:
            self._scratch_for(arrays, 4 * len(scratch.sources))
        elif reason == kernel.NEEDS_ROOM:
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
        from paretobench.models.engine.kernel import new_scratch

        if self._scratch is None or len(self._scratch.sources) < room:
            plan, dtype = arrays.store.plan, arrays.store.fronts.points.dtype
            self._scratch = new_scratch(max(room, FIRST_SCRATCH), plan.compared, dtype)
        return self._scratch
