"""The checker: one set of tests for the answer of any solver on any instance.

All objectives are minimized. The instance's limit is an upper bound on some columns, and the
setting's t is the size of the error that an approximation may make; an exact setting has none.
An answer is right if its points

1. meet the limit,
2. do not repeat or dominate one another,
3. are true solutions (soundness), and
4. cover every solution that meets the limit, up to the allowed error (completeness).

The exceptions:

- In the modes `weak` and `rounded` the input is rounded up to a grid, so a point need not be a true
  solution: it may be worse than one by the allowed error.
- Test 2 is left out for an approximation of a model that does not come from `solve`.
- Test 4 excuses most approximations near the limit. See `_missed`.
- Without a reference, test 4 uses a sample of the solutions. The `Oracle` of each kind of instance
  supplies that sample and the allowed error, and decides which points test 3 traces.
"""

from typing import Any

import numpy as np

from paretobench.bench.checks.dominance import first_uncovered, has_dominated, in_order
from paretobench.bench.checks.models import ModelOracle, RecurrenceOracle
from paretobench.bench.checks.oracle import Oracle, shown
from paretobench.bench.checks.sums import PairOracle, SumOracle
from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers.calls import Answer
from paretobench.core.api import approximation_error
from paretobench.core.reading.values import as_points
from paretobench.errors import InputError
from paretobench.formats.instance import Instance
from paretobench.formats.results import Row
from paretobench.primitives.types import INT_MAX, Points

SHARE_PRECISION = 1e-4
"""The relative precision of the search for a model's error. It is reported with three digits."""


def check(
    answer: Answer,
    instance: Instance,
    setting: Setting,
    reference: Points | None = None,
    needs_spot_check: bool = False,
) -> Row:
    """The columns that describe an answer. If its `status` is `wrong`, `message` says why.

    `reference` is another algorithm's exact answer. Only an answer that passes against a reference
    gets the column `delta`, its true error. A spot check also tests that the answer covers a sample
    of solutions, which are found by brute force.
    """
    row = answer.columns | {"status": "ok", "output_size": len(answer.points)}
    if reference is not None:
        row["exact_size"] = len(reference)
    try:
        points = _comparable(answer, instance, setting)
    except InputError as error:
        return row | {"status": "wrong", "message": str(error)}
    oracle = _oracle_class(instance)(instance, setting, answer._replace(points=points))
    if fault := _fault(oracle, reference, needs_spot_check):
        return row | {"status": "wrong", "message": fault}
    if reference is not None:
        row["delta"] = _true_error(oracle, reference) if setting.t else 0
        if instance.layout.budget is not None:  # a capacity; points may exceed it
            row["optimum_error"] = _optimum_lost(points, reference, instance.layout.budget)
    return row


def _oracle_class(instance: Instance) -> type[Oracle]:
    if instance.layout.model:
        return RecurrenceOracle if instance.layout.model.recurrence else ModelOracle
    return PairOracle if instance.is_pair else SumOracle


def _comparable(answer: Answer, instance: Instance, setting: Setting) -> Points:
    """The answer's points, sorted and in the instance's dtype. InputError if they cannot be right.

    For an instance of floats, integers are rounded to floats just as the true sums are. For an
    instance of integers, fractions are kept as floats where an answer may have them: in the mode
    `weak`, and for a model.
    """
    points = as_points(answer.points, "the result")
    dtype, columns = instance.p.dtype, instance.p.shape[1]
    if not len(points):
        return np.empty((0, columns), dtype)
    if points.shape[1] != columns:
        raise InputError(f"it has {points.shape[1]} columns, not {columns}")
    if dtype.kind == "f" or points.dtype.kind == "i":
        return in_order(points.astype(dtype, copy=False))
    if (points == np.floor(points)).all() and abs(points).max() < 2**63:
        return in_order(points.astype(dtype))
    if setting.mode != "weak" and not instance.layout.model:
        raise InputError("it has a coordinate that is no sum of integers")
    return in_order(points)


def _fault(oracle: Oracle, reference: Points | None, needs_spot_check: bool) -> str:
    """The first test that the answer fails, in words, or ""."""
    points, setting, is_model = oracle.points, oracle.setting, isinstance(oracle, ModelOracle)
    if not oracle.meets_limit(points, oracle.rounding).all():
        return "one of its points is beyond the limit"
    # Only answers of `solve` have origins, the choices behind each point. `solve` promises a Pareto
    # set even when it approximates; other approximations of a model promise only to cover one.
    may_be_redundant = is_model and setting.t and oracle.origins is None
    if not may_be_redundant and has_dominated(oracle.front):
        return "one of its points repeats or dominates another"
    if reference is None:
        fault = oracle.soundness_fault()
    elif setting.t or is_model:  # a model's answer is unique only in the objectives, up to rounding
        fault = (
            _missed(oracle, reference) or oracle.soundness_fault() or _too_good(oracle, reference)
        )
    else:
        fault = _difference(points, reference)
        # A sum of two sets that equals its reference is not traced: PairOracle would trace every
        # point, which is slow. The other oracles trace a sample.
        if not fault and needs_spot_check and not isinstance(oracle, PairOracle):
            fault = oracle.soundness_fault()
    if fault or not (needs_spot_check or is_model):
        return fault
    for solutions in oracle.sample():
        if fault := _missed(oracle, solutions):
            return fault
    return ""


def _too_good(oracle: Oracle, exact: Points) -> str:
    """Names a point of the answer that no exact point weakly dominates, or returns ""."""
    relaxed = (oracle.points + oracle.rounding)[:, oracle.objectives]
    row = first_uncovered(in_order(exact[:, oracle.objectives]), relaxed)
    return "" if row is None else f"{shown(oracle.points[row])} is better than any solution"


def _difference(points: Points, exact: Points) -> str:
    """Names the first difference between two sorted sets of points, or returns ""."""
    shared = min(len(points), len(exact))
    differing = np.flatnonzero((points[:shared] != exact[:shared]).any(axis=1))
    if len(differing):
        row = differing[0]
        return f"it has {shown(points[row])} where the exact sum has {shown(exact[row])}"
    sizes = f"it has {len(points)} points, and the exact sum {len(exact)}"
    if shared < len(exact):
        return f"{sizes}: it lacks {shown(exact[shared])}"
    return f"{sizes}: it adds {shown(points[shared])}" if shared < len(points) else ""


def _worsened(solutions: Points, error: Any) -> Points:
    """The solutions plus the error. A sum of integers stops at INT_MAX instead of overflowing."""
    if np.result_type(solutions, error).kind == "i":
        return np.asarray(np.minimum(solutions, INT_MAX - error) + error)
    return np.asarray(solutions + error)


def _missed(oracle: Oracle, solutions: Points, error: Any = None) -> str:
    """Names a solution that the answer does not cover within the error, by default the allowed one.

    The usual approximation schemes promise nothing for a solution that is within the error of the
    limit, so they may miss it. `auto`, this project's default algorithm, must cover such solutions
    too, except in the mode `rounded`, which runs the paper's scheme. Returns "" if none is missed.
    """
    setting = oracle.setting
    if error is None:
        error = oracle.allowed_error(solutions)
    relaxed = _worsened(solutions, error)
    if oracle.limit:
        covers_up_to_limit = not setting.t or (setting.algo == "auto" and setting.mode != "rounded")
        needed = oracle.meets_limit(solutions if covers_up_to_limit else relaxed)
        solutions, relaxed = solutions[needed], relaxed[needed]
    row = first_uncovered(oracle.front, relaxed[:, oracle.objectives])
    if row is None:
        return ""
    by_more = " by more than the allowed error" if setting.t else ""
    return f"it misses the solution {shown(solutions[row])}{by_more}"


def _true_error(oracle: Oracle, exact: Points) -> float:
    """The least error within which the answer covers the exact points: the column `delta`.

    For a sum this is the additive error Δ, in the units of the coordinates. For a model it is a
    share, as t is: of each value in the mode `relative`, and otherwise of each objective's range.
    """
    if not isinstance(oracle, ModelOracle):
        return approximation_error(oracle.points, exact)
    if not _missed(oracle, exact, oracle.error_at(0, exact)):
        return 0
    # Bisection on a logarithmic scale. The answer has passed its check, so `high` is enough.
    low, high = 1e-9, max(1, oracle.setting.t or 0)
    while high > (1 + SHARE_PRECISION) * low:
        middle = (low * high) ** 0.5
        if _missed(oracle, exact, oracle.error_at(middle, exact)):
            low = middle
        else:
            high = middle
    return float(f"{high:.3g}")


def _optimum_lost(points: Points, exact: Points, budget: int) -> float:
    """The share of the best profit within the budget that the answer loses.

    A point is (weight, -profit), and the budget is the most weight that an optimum may have.
    """

    def best_profit(front: Points) -> int:
        return -int(front[front[:, 0] <= budget, 1].min(initial=0))

    found, best = best_profit(points), best_profit(exact)
    return float(f"{(best - found) / max(best, 1):.5g}")
