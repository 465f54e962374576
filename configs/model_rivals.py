"""What a skilled user writes for whole models with sums and fronts alone.

`package` is an earlier paretobench. speed.toml times these beside `solve`.
"""

from collections.abc import Sequence
from typing import Any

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
