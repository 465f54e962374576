"""The checker: one set of tests for the answer of any solver on any instance.

An answer is right if its points meet the limit, dominate none of one another, are true solutions,
and cover every solution that meets the limit, up to the allowed error.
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


def check(
    answer: Answer,
    instance: Instance,
    setting: Setting,
    reference: Points | None = None,
    needs_spot_check: bool = False,
) -> Row:
    """The columns that describe an answer. If its `status` is `wrong`, `message` says why.

    `reference` is another algorithm's exact answer. A spot check adds solutions by brute force.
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
        if instance.layout.budget is not None:
            row["optimum_error"] = _optimum_lost(points, reference, instance.layout.budget)
    return row


def _oracle_class(instance: Instance) -> type[Oracle]:
    if instance.layout.model:
        return RecurrenceOracle if instance.layout.model.recurrence else ModelOracle
    return PairOracle if instance.is_pair else SumOracle


def _comparable(answer: Answer, instance: Instance, setting: Setting) -> Points:
    """The answer's points in order, and in the instance's dtype unless that would round them."""
    points, like = as_points(answer.points, "the result"), instance.p
    if not len(points):
        return like[:0]
    if points.shape[1] != like.shape[1]:
        raise InputError(f"it has {points.shape[1]} columns, not {like.shape[1]}")
    if like.dtype.kind == "f" or points.dtype.kind == "i":
        return in_order(points.astype(like.dtype, copy=False))
    if (points == np.floor(points)).all() and abs(points).max() < 2**63:
        return in_order(points.astype(like.dtype))
    if setting.mode != "weak" and not instance.layout.model:
        raise InputError("it has a coordinate that is no sum of integers")
    return in_order(points)


def _fault(oracle: Oracle, reference: Points | None, needs_spot_check: bool) -> str:
    """The first test that the answer fails, in words, or ""."""
    points, setting, is_model = oracle.points, oracle.setting, isinstance(oracle, ModelOracle)
    if not oracle.meets_limit(points, oracle.rounding).all():
        return "one of its points is beyond the limit"
    may_be_redundant = is_model and setting.t and oracle.origins is None
    if not may_be_redundant and has_dominated(oracle.front):
        return "one of its points repeats or dominates another"
    if reference is None:
        fault = oracle.false_claim()
    elif setting.t or is_model:  # a model's answer is unique only in the objectives, up to rounding
        fault = _missed(oracle, reference) or oracle.false_claim() or _too_good(oracle, reference)
    else:
        fault = _difference(points, reference)
        if not fault and needs_spot_check and not isinstance(oracle, PairOracle):
            fault = oracle.false_claim()  # a pair's would trace every point, at great cost
    if fault or not (needs_spot_check or is_model):
        return fault
    return next(filter(None, (_missed(oracle, block) for block in oracle.sample())), "")


def _too_good(oracle: Oracle, exact: Points) -> str:
    relaxed = (oracle.points + oracle.rounding)[:, oracle.objectives]
    row = first_uncovered(in_order(exact[:, oracle.objectives]), relaxed)
    return "" if row is None else f"{shown(oracle.points[row])} is better than any solution"


def _difference(points: Points, exact: Points) -> str:
    shared = min(len(points), len(exact))
    differing = np.flatnonzero((points[:shared] != exact[:shared]).any(axis=1))
    if len(differing):
        row = differing[0]
        return f"it has {shown(points[row])} where the exact sum has {shown(exact[row])}"
    sizes = f"it has {len(points)} points, and the exact sum {len(exact)}"
    if shared < len(exact):
        return f"{sizes}: it lacks {shown(exact[shared])}"
    return f"{sizes}: it adds {shown(points[shared])}" if shared < len(points) else ""


def _missed(oracle: Oracle, solutions: Points, error: Any = None) -> str:
    """Names a solution that the answer does not cover within the error, by default the allowed one.

    Only `auto` must cover the solutions that are within the error of a limit. The usual
    approximation schemes promise nothing for them.
    """
    is_strict = oracle.setting.algo == "auto" and oracle.setting.mode != "rounded"
    if error is None:
        error = oracle.allowed_error(solutions)
    if solutions.dtype.kind == "i" and isinstance(error, int):
        relaxed = np.minimum(solutions, INT_MAX - error) + error
    else:
        relaxed = solutions + error
    if oracle.limit:
        needed = oracle.meets_limit(solutions if is_strict or not oracle.setting.t else relaxed)
        solutions, relaxed = solutions[needed], relaxed[needed]
    row = first_uncovered(oracle.front, relaxed[:, oracle.objectives])
    if row is None:
        return ""
    by_more = " by more than the allowed error" if oracle.setting.t else ""
    return f"it misses the solution {shown(solutions[row])}{by_more}"


def _true_error(oracle: Oracle, exact: Points) -> float:
    """Δ for a sum. For a model, the least share that would do as t, found to within 1%."""
    if not isinstance(oracle, ModelOracle):
        return approximation_error(oracle.points, exact)
    if not _missed(oracle, exact, oracle.error_at(0, exact)):
        return 0
    low, high = 1e-9, 1e3
    while high > 1.01 * low:
        middle = (low * high) ** 0.5
        if _missed(oracle, exact, oracle.error_at(middle, exact)):
            low = middle
        else:
            high = middle
    return float(f"{low:.3g}")


def _optimum_lost(points: Points, exact: Points, budget: int) -> float:
    """The share of the best profit that the answer loses. Profit is -y, with x up to the budget."""
    found, best = (-int(each[each[:, 0] <= budget, 1].min(initial=0)) for each in (points, exact))
    return float(f"{(best - found) / max(best, 1):.5g}")
