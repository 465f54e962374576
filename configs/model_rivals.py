"""Rivals for whole models: mostly what a skilled user writes with sums and fronts alone.

`package` is an earlier paretobench. speed.toml times these beside `solve`.
"""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np


def hub_by_hub(*sets: np.ndarray, package: Any, steps: object) -> np.ndarray:
    """Adds the legs of one hub after another, the most promising first, and keeps who made what.

    A hub is left out once the front so far dominates the sum of its legs' least values.
    """
    ups, downs = sets[::2], sets[1::2]
    xs = np.array([up[0, 0] + down[0, 0] for up, down in zip(ups, downs, strict=True)])
    ys = np.array([up[-1, 1] + down[-1, 1] for up, down in zip(ups, downs, strict=True)])
    front, behind, left = sets[0][:0], np.empty((0, 3), np.int64), (10 * xs + ys).argsort()
    while len(left):
        trips, rows = package.pareto_sum(ups[left[0]], downs[left[0]], return_witnesses=True)
        behind = np.concatenate((behind, np.insert(rows, 0, left[0], axis=1)))
        front, kept = package.pareto_front(np.concatenate((front, trips)), return_index=True)
        behind, left = behind[kept], left[1:]
        neighbours = front[:, 0].searchsorted(xs[left], "right")
        left = left[(neighbours == 0) | (ys[left] < front[neighbours - 1, 1])]
    return front


def step_by_step(*sets: np.ndarray, package: Any, steps: Sequence[Any]) -> np.ndarray:
    """A sum for each sum of the model, and stacking for each choice. It names no decisions."""
    parts = [*sets]
    for kind, numbers, extra in steps:
        own = [parts[number] for number in numbers]
        if kind == "scaled":
            parts.append(own[0] * extra)
        elif kind == "one_of":
            parts.append(np.concatenate(own))
        elif len(own) == 2 and len(own[1]) == 1 and numbers[1] < len(sets):
            parts.append(own[0] + own[1])  # the next true sum drops what is dominated
        else:
            parts.append(package.pareto_sum(*sorted(own, key=len)))
    return parts[-1] if kind == "all_of" and len(own) > 2 else package.pareto_front(parts[-1])


def whole_front(
    *sets: np.ndarray, package: Any, limit: Any = None, objectives: Sequence[int] = ()
) -> np.ndarray:
    """The sum in all columns, and then its front in the objectives."""
    total = package.pareto_sum(*sets, limit=limit)
    if len(objectives) > 1:
        return total[package.pareto_front(total[:, objectives], return_index=True)[1]]
    return total[total[:, objectives].argmin(axis=0)] if objectives else total


def by_solve(
    *sets: np.ndarray, package: Any, limit: Sequence[Any], objectives: Sequence[int]
) -> np.ndarray:
    """The earlier package's `solve` on a sum under limits, with the choices behind one point."""
    found = package.solve(package.all_of(np.array(sets)), limit=limit, objectives=objectives)
    found.choices(0)
    return found.points


def by_highs(*sets: np.ndarray, limit: Sequence[Any], objectives: Sequence[int]) -> np.ndarray:
    """The best solution for one objective, as an integer programme with a variable for each row."""
    from scipy import optimize, sparse

    rows, limited = np.concatenate(sets), [at for at, most in enumerate(limit) if most is not None]
    owners = np.repeat(np.arange(len(sets)), [*map(len, sets)])
    one_of_each = sparse.csr_array((np.ones(len(rows)), (owners, np.arange(len(rows)))))
    units = np.array([limit[at] for at in limited]) / 1e4  # or its tolerance would break a budget
    constraints = [
        optimize.LinearConstraint(one_of_each, 1, 1),
        optimize.LinearConstraint((rows[:, limited] / units).T, ub=1e4),
    ]
    found = optimize.milp(
        1e4 * rows[:, objectives[0]],
        constraints=constraints,
        integrality=1,
        bounds=(0, 1),
        options={"mip_rel_gap": 0},
    )
    return rows[found.x > 0.5].sum(axis=0)[None]


@functools.cache
def _first_fit() -> Any:
    import numba

    @numba.njit
    def first_fit(reals: np.ndarray, bounds: np.ndarray, needs: np.ndarray) -> int:
        """Moves the rows that stand for all to the front, with lowered bounds, and counts them."""
        count = 0
        for row in range(len(reals)):
            server = count - 1
            while server >= 0:
                misses = False
                for axis in range(reals.shape[1]):
                    misses |= reals[server, axis] > needs[row, axis]
                if not misses:
                    break
                server -= 1
            if server < 0:
                reals[count], bounds[count] = reals[row], bounds[row]
                count += 1
            for axis in range(reals.shape[1] if server >= 0 else 0):
                bounds[server, axis] = min(bounds[server, axis], bounds[row, axis])
        return count

    return first_fit


class _Pairs(NamedTuple):
    """Real solutions, a bound on what each stands for, and the number of decisions behind them."""

    reals: np.ndarray
    bounds: np.ndarray
    decisions: int

    def thinned(self, rows: np.ndarray, epsilon: float, of_all: int) -> "_Pairs":
        rows = np.random.default_rng(0).permutation(rows)
        reals, bounds = self.reals[rows], self.bounds[rows]
        needs = bounds + epsilon * (self.decisions / of_all) ** 0.3 * abs(bounds)
        count = _first_fit()(reals, bounds, np.maximum(needs, reals))
        return _Pairs(reals[:count], bounds[:count], self.decisions)

    def plus(self, other: "_Pairs", package: Any) -> "_Pairs":
        bounds, rows = package.pareto_sum(self.bounds, other.bounds, return_witnesses=True)
        reals = self.reals[rows[:, 0]] + other.reals[rows[:, 1]]
        return _Pairs(reals, bounds, self.decisions + other.decisions)


def pairs_in_steps(*sets: np.ndarray, package: Any, steps: Sequence[Any], t: float) -> np.ndarray:
    """A relative error by solutions with bounds, thinned after each exact sum or union."""
    parts, choices = [_Pairs(each, each, 0) for each in sets], sum(s[0] == "one_of" for s in steps)
    for kind, numbers, extra in steps:
        own = [parts[number] for number in numbers]
        if kind == "scaled":
            own = [_Pairs(own[0].reals * extra, own[0].bounds * extra, own[0].decisions)]
        elif kind == "one_of":
            reals, bounds, decisions = zip(*own, strict=True)
            union = _Pairs(np.vstack(reals), np.vstack(bounds), max(decisions) + 1)
            own = [
                union.thinned(package.pareto_front(union.bounds, return_index=True)[1], t, choices)
            ]
        while len(own) > 1:
            few, many, *own = sorted(own, key=lambda part: part.decisions)
            if not few.decisions:
                own.append(_Pairs(many.reals + few.reals, many.bounds + few.bounds, many.decisions))
            else:
                total = few.plus(many, package)
                own.append(total.thinned(np.arange(len(total.reals)), t, choices))
        parts += own
    return parts[-1].reals


def pairs_in_halves(
    *sets: np.ndarray, package: Any, limit: Sequence[Any], objectives: object, t: float
) -> np.ndarray:
    """The same for a sum under budgets, in which every column is an objective."""
    most = np.array([np.inf if each is None else each for each in limit])
    floors = np.array([each.min(axis=0) for each in sets])

    def total(first: int, end: int) -> _Pairs:
        if end == first + 1:
            return _Pairs(sets[first], sets[first], 1)
        whole = total(first, (first + end) // 2).plus(total((first + end) // 2, end), package)
        room = most - floors.sum(axis=0) + floors[first:end].sum(axis=0)
        return whole.thinned(np.flatnonzero((whole.bounds <= room).all(axis=1)), t, len(sets))

    reals = total(0, len(sets)).reals
    return reals[(reals <= most).all(axis=1)]
