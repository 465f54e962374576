"""Making an approximation cover the solutions that lie close to a limit.

An approximation consists of labels. Each stands for some solutions, and has a *real* solution and a
*need*: any point that is nowhere above the need is within the allowed error of all of them. Near a
limit, a label can stand for feasible solutions although its own real solution is infeasible. Such a
label is *served* by any feasible real solution that meets its need.

If there is none, the label is replaced. Its need is beyond the limit in some column, so there every
feasible solution is good enough. The problem is approximated again with that column as an exact
constraint in place of an objective. At worst, all limited columns end up exact.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from paretobench.algorithms.base.job import Caps
from paretobench.primitives.fronts import take
from paretobench.primitives.loops import loop
from paretobench.primitives.switch import spend
from paretobench.primitives.types import Array, Ints, Points

REPLACED = -1
"""In place of a server, for a label whose solutions other labels stand for."""
_UNSERVED = -2
_SECONDS_PER_COMPARISON = 3e-7


class Labels(NamedTuple):
    """A row for each label, and a column for each objective."""

    reals: Points
    needs: Points


Refine = Callable[[list[int], Ints], Labels]
"""Approximates again. Takes the columns that are to be constraints, and the labels to replace.
Labels are numbered across all approximations so far, in their order."""


@loop
def _first_servers(needs: Points, offers: Points) -> Ints:
    """For each need, a row of `offers` that is nowhere above it, or -1."""
    servers, row = np.full(len(needs), -1), 0
    for at in range(len(needs)):
        for _ in range(len(offers)):  # from the last server on: neighbours tend to share one
            serves = True
            for axis in range(needs.shape[1]):
                serves &= offers[row, axis] <= needs[at, axis]
            if serves:
                servers[at] = row
                break
            row = row + 1 if row + 1 < len(offers) else 0
    return servers


def _serve(labels: Labels, feasible: Ints, servers: Ints) -> Ints:
    """Fill in the servers that exist. Returns the labels that still have none."""
    servers[feasible] = feasible
    waiting = np.flatnonzero(servers == _UNSERVED)
    if not len(waiting) or not len(feasible):
        return waiting
    needs, offers = take(labels.needs, waiting), take(labels.reals, feasible)
    near = np.flatnonzero((offers <= needs.max(axis=0)).all(axis=1))
    spend(_SECONDS_PER_COMPARISON * needs.size * len(near))
    found = _first_servers(needs, take(offers, near))
    servers[waiting[found >= 0]] = feasible[near[found[found >= 0]]]
    return waiting[found < 0]


def _next_constraints(exact: Array, beyond: Array) -> Array:
    """The columns that are exact for the least refined label, and one that it violates."""
    first = exact.sum(axis=1).argmin()
    columns: Array = exact[first].copy()
    columns[(beyond.sum(axis=0) * beyond[first]).argmax()] = True
    return columns


def find_servers(labels: Labels, limit: Caps, refine: Refine) -> Ints:
    """For each label, with those that `refine` adds, a feasible label that serves it, or REPLACED.

    A feasible label is its own server.
    """
    servers = np.full(len(labels.reals), _UNSERVED)
    exact = np.zeros(labels.reals.shape, bool)
    while True:
        beyond = np.column_stack(
            [own > most for own, most in zip(labels.reals.T, limit, strict=False)]
        )
        feasible = np.flatnonzero(~beyond.any(axis=1))
        unserved = _serve(labels, feasible, servers)
        if not len(unserved):
            return servers
        columns = _next_constraints(exact[unserved], beyond[unserved])
        replaced = unserved[(exact[unserved] | beyond[unserved])[:, columns].all(axis=1)]
        servers[replaced] = REPLACED
        more = refine(np.flatnonzero(columns).tolist(), replaced)
        labels = Labels(
            np.vstack((labels.reals, more.reals)), np.vstack((labels.needs, more.needs))
        )
        servers = np.append(servers, np.full(len(more.reals), _UNSERVED))
        exact = np.vstack((exact, np.tile(columns, (len(more.reals), 1))))
