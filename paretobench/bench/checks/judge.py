"""Judging an answer, outside the timed part."""

from pathlib import Path
from typing import Any

import numpy as np

from paretobench.bench.checks import models, spot_checks
from paretobench.bench.checks.sampling import missed_in_sample
from paretobench.bench.checks.verify import violation
from paretobench.bench.planning.plan import Setting
from paretobench.bench.running.protocol import Request
from paretobench.bench.solvers.outside import Written
from paretobench.core.answer import Solution
from paretobench.core.api import approximation_error
from paretobench.errors import InputError
from paretobench.formats.quantities import describe_route
from paretobench.formats.results import Row
from paretobench.primitives.types import Array, Points

STATISTICS = ("gamma", "pruned_ratio", "scale", "prime")


class NotPointsError(Exception):
    """An outside solver answered with something other than points."""


def points_of(answer: Any, scratch: Path) -> Array:
    """The points in a Solution, in what a function returned, or in the bytes a program wrote."""
    if isinstance(answer, Solution):
        return answer.points
    if isinstance(answer, Written):
        return _parsed(answer.text, scratch / "out.txt")
    try:
        points = np.asarray(answer)
    except (TypeError, ValueError):
        points = np.asarray(None)
    if points.shape == (0,):
        return points.reshape(0, 2)
    if points.ndim != 2 or points.shape[1] < 2 or points.dtype.kind not in "iuf":
        raise NotPointsError(f"the answer is not a (k, d) array of numbers: {answer!r:.80}")
    return points


def _parsed(text: bytes, file: Path) -> Points:
    from paretobench.tables.fronts import read_answer

    file.write_bytes(text)
    try:
        return read_answer(file)
    except InputError as error:
        raise NotPointsError(str(error).replace(str(file), "{out}")) from error


def route_of(answer: Any) -> str:
    """The steps that one of our own calls took."""
    return describe_route(answer.route) if isinstance(answer, Solution) else ""


def _fault(answer: Any, points: Array, request: Request, setting: Setting) -> str | None:
    p, q, exact = request.arrays["p"], request.arrays["q"], request.arrays.get("exact")
    t, weak, ours = setting.t, setting.mode == "weak", isinstance(answer, Solution)
    if model := request.layout.model:
        own = answer.witnesses if ours else None
        given = request.sets, model, request.layout.limit, points, exact, own
        return models.violation(*given, setting.mode, t or 0)
    if not request.is_plain:
        sets, limit, auto = request.sets, request.layout.limit, ours and setting.algo == "auto"
        if t is None and exact is not None and request.sampled:
            reason = spot_checks.violation(sets, limit, points, None, ours=auto)
            return reason or spot_checks.violation(sets, limit, points, exact)
        return spot_checks.violation(sets, limit, points, exact, t=t, weak=weak, ours=auto)
    witnesses = answer.witnesses if ours else None
    reason = violation(p, q, points, exact, t=t, weak=weak, witnesses=witnesses)
    return reason or (missed_in_sample(p, q, points, t) if request.sampled else None)


def _optimum_lost(points: Points, exact: Points, budget: int) -> float:
    """As a share of the best profit, which is -y, with x up to the budget."""
    found, best = (-int(each[each[:, 0] <= budget, 1].min(initial=0)) for each in (points, exact))
    return float(f"{(best - found) / max(best, 1):.5g}")


def judge(answer: Any, points: Array, request: Request, setting: Setting) -> Row:
    """The columns that describe an answer, `status` among them."""
    exact, ours = request.arrays.get("exact"), isinstance(answer, Solution)
    reason = _fault(answer, points, request, setting)
    remark = answer.remark if isinstance(answer, Written) else ""
    row: Row = {"status": "wrong" if reason else "ok", "message": reason or remark}
    row["output_size"] = len(points)
    if ours:
        row |= {name: answer.stats[name] for name in STATISTICS if name in answer.stats}
    if exact is not None:
        row["exact_size"] = len(exact)
        if not reason and setting.t and (model := request.layout.model):
            cover = models.Cover(request.sets, model, request.layout.limit, setting.mode)
            row["delta"] = cover.true_error(points, exact)
        elif not reason:
            row["delta"] = 0 if setting.t is None else approximation_error(points, exact)
        if not reason and request.layout.budget is not None:
            row["optimum_error"] = _optimum_lost(points, exact, request.layout.budget)
    return row
