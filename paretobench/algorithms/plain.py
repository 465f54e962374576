"""Every answer without kernels: by NumPy, and by moocore for fronts of three objectives and more.

`primitives/switch.py` says when these are used. Each gives just what its kernels give, and first
tells `spend` about how many seconds it will take.
"""

import functools
import operator
from typing import Any

import numpy as np

from paretobench.algorithms.base.job import Caps, Convolution
from paretobench.algorithms.base.output_size import check_size
from paretobench.primitives.fronts import rows_within, take, unsigned
from paretobench.primitives.switch import give_up_if_possible, spend
from paretobench.primitives.types import INT_MAX, LAST_EXACT_FLOAT, Array, Ints, Points

PAIRS_AT_ONCE = 1 << 19
TINY_POINTS = 6
"""Python compares so few quicker than NumPy is called."""
FEWEST_TO_PREFILTER = 2048
"""With fewer points, or with up to MERGED_RUNS sorted runs of them, it is quicker to sort all."""
MERGED_RUNS = 3
MOOCORE_MOST_OBJECTIVES = 255
_CALL, _CELL, _SORTED, _SWEPT = 3e-5, 6e-10, 6e-8, 4e-7
"""Seconds for a few NumPy calls, and for an entry in a pass, in a sort, and in moocore's sweep."""


def is_front(points: Points) -> bool:
    xs, ys = points.T
    return bool(((xs[:-1] < xs[1:]) & (ys[:-1] > ys[1:])).all())


def _below_their_left(xs: Array, ys: Array) -> Ints:
    """The rows that lie lower than all in earlier buckets of x. They include the front."""
    left, buckets = float(xs.min()), len(xs) // 4
    width = float(xs.max()) - left
    if not 1e-290 < width < np.inf:
        return np.arange(len(xs))
    homes = ((xs - left) * (buckets / width)).astype(np.intp)
    ceilings = np.full(buckets + 2, ys.max())
    np.minimum.at(ceilings[1:], homes, ys)
    return np.flatnonzero((ys < np.minimum.accumulate(ceilings).take(homes)) | (homes == 0))


def _planar_rows(xs: Array, ys: Array, runs: int) -> Ints:
    spend(_CALL + 20 * _CELL * len(xs))
    if runs > MERGED_RUNS and len(xs) >= FEWEST_TO_PREFILTER:
        rows = _below_their_left(xs, ys)
        spend(_SORTED * len(rows))
        order = rows.take(xs.take(rows).argsort(kind="stable"))
    else:
        order = xs.argsort(kind="stable")
    lowest, kept = np.minimum.accumulate(ys.take(order)), np.ones(len(order), bool)
    kept[1:] = lowest[1:] < lowest[:-1]
    order = order.compress(kept)
    places, kept = xs.take(order), np.ones(len(order), bool)
    kept[:-1] = places[:-1] < places[1:]  # at equal x, the last is the lowest
    return order.compress(kept)


def _spatial_rows(columns: Array) -> Ints:
    import moocore

    objectives, size = columns.shape
    spend(_CALL + _SWEPT * (objectives - 2) * size)
    if objectives > MOOCORE_MOST_OBJECTIVES:
        give_up_if_possible()
    if max(-float(columns.min()), float(columns.max())) >= LAST_EXACT_FLOAT:  # moocore takes floats
        columns = np.array([np.unique(column, return_inverse=True)[1] for column in columns])
    rows = np.flatnonzero(moocore.is_nondominated(columns.T))
    spend(2 * _SWEPT * (objectives - 3) * len(rows))
    return rows.take(np.lexsort(columns.take(rows, axis=1)[::-1]))


def _tiny_rows(points: list[list[Any]]) -> Ints:
    kept: list[int] = []
    for row in sorted(range(len(points)), key=points.__getitem__):
        if not any(all(map(operator.le, points[other], points[row])) for other in kept):
            kept.append(row)
    return np.array(kept, np.int64)


def _unbeaten(columns: Array, runs: int) -> Ints:
    """`columns` has a row for each objective, and its points come in so many sorted runs."""
    if columns.shape[1] <= TINY_POINTS:
        spend(_CALL)
        return _tiny_rows(columns.T.tolist())
    if len(columns) > 2:
        return _spatial_rows(columns)
    return _planar_rows(columns[0], columns[1], runs)


def unbeaten_rows(points: Points) -> Ints:
    """The rows of the front, in rising lexicographic order. Of equal points, the first."""
    return _unbeaten(np.ascontiguousarray(points.T), len(points))


def add(p: Points, q: Points, caps: Caps | None = None) -> tuple[Points, Ints]:
    """The sum within the caps. Each point's witness has the first row of p that can give it."""
    spend(_CELL * len(p) * len(q) * 10)
    of_p, of_q, done = p.T[:, :, None], np.ascontiguousarray(q.T)[:, None], 0
    front, origins = np.empty((p.shape[1], 0), p.dtype), np.empty(0, np.int64)
    while done < len(p):
        rows = max(PAIRS_AT_ONCE, 2 * len(origins)) // len(q) + 1
        sums = np.add(of_p[:, done : done + rows], of_q, order="C").reshape(len(front), -1)
        inside = rows_within(sums.T, caps) if caps else None
        sums = sums if inside is None else sums.take(inside, axis=1)
        kept = _unbeaten(sums, min(rows, len(p), len(q)))
        sums, pairs = sums.take(kept, axis=1), kept if inside is None else inside.take(kept)
        if done:
            sums, pairs = np.hstack((front, sums)), np.concatenate((origins, pairs + done * len(q)))
            kept = _unbeaten(sums, 2)
            sums, pairs = sums.take(kept, axis=1), pairs.take(kept)
        check_size(len(pairs), len(front))
        front, origins, done = sums, pairs, done + rows
    points, witnesses = np.empty(front.T.shape, p.dtype), np.empty((len(origins), 2), np.int64)
    for axis, column in enumerate(front):  # several times as fast as copying the transpose
        points[:, axis] = column
    witnesses[:, 0] = in_p = origins // len(q)
    witnesses[:, 1] = origins - in_p * len(q)
    return points, witnesses


def add_in_order(
    p: Points, q: Points, caps: Caps | None, by_q: bool, backwards: bool
) -> tuple[Points, Ints]:
    """`add`, where the first or last row of p or of q wins among equal sums."""
    rows, columns = (q, p) if by_q else (p, q)
    points, pairs = add(rows[::-1] if backwards else rows, columns, caps)
    if backwards:
        pairs[:, 0] = len(rows) - 1 - pairs[:, 0]
    return points, pairs[:, ::-1] if by_q else pairs


def convolve_by_rows(a: Array, b: Array, witnesses: bool) -> Convolution:
    """The min-plus convolution, with the least i as each witness. `a` should be the shorter."""
    spend(len(a) * (_CALL / 10 + _CELL * len(b)) * (1 + witnesses))
    values = np.full(len(a) + len(b) - 1, INT_MAX if a.dtype.kind == "i" else np.inf)
    witness = np.empty(len(values), np.int64) if witnesses else None
    for i in range(len(a) - 1, -1, -1):
        row, sums = values[i : i + len(b)], a[i] + b
        if witness is not None:
            witness[i : i + len(b)][sums <= row] = i
        np.minimum(row, sums, out=row)
    return values, witness


def gap_by_pairs(approx: Points, exact: Points) -> Any:
    """Δ of non-empty sets. A point is compared with more only while it could raise the result."""
    ours, theirs = (each if each.dtype.kind == "f" else unsigned(each) for each in (approx, exact))
    largest, some = ours.dtype.type(0), PAIRS_AT_ONCE // len(ours) + 1

    def gaps(points: Points, rivals: Points) -> Array:
        spend(_CALL + 5 * _CELL * len(points) * rivals.size)
        columns = zip(points.T[:, :, None], rivals.T, strict=True)
        with np.errstate(over="ignore"):
            excesses = (np.maximum(rival, own) - own for own, rival in columns)
            return np.asarray(functools.reduce(np.maximum, excesses).min(axis=1))

    for start in range(0, len(theirs), some):
        points = theirs[start : start + some]
        points = points[gaps(points, ours[::16]) > largest]
        largest = gaps(points, ours).max(initial=largest)
    return largest


def _at_most(columns: Array, points: Array) -> Array:
    """For each point, which of those in `columns` are nowhere above it."""
    spend(_CALL / 2 + _CELL * len(points) * columns.size)
    each = (column <= own[:, None] for column, own in zip(columns, points.T, strict=True))
    return np.asarray(functools.reduce(np.logical_and, each))


def choose_cover(keys: Array, order: Ints, reaches: Array, tries: int, most: int) -> Ints:
    """The greedy choice of `spatial/cover.py`, with the candidates met in this order of rows.

    `needs` holds the negated reaches of the points that are still uncovered.
    """
    offers, needs, chosen = keys.take(order, axis=1), -reaches, list[int]()
    while needs.size:
        if len(chosen) == most:
            return np.empty(0, np.int64)
        candidates = order.compress(_at_most(offers, -needs[None, :, 0])[0])
        candidates = candidates[:: (len(candidates) + tries - 1) // tries]
        negated = -take(keys.T, candidates)
        near = np.flatnonzero(_at_most(needs, negated.max(axis=0)[None])[0])
        covers = _at_most(needs.take(near, axis=1), negated)
        best = np.count_nonzero(covers, axis=1).argmax()
        chosen.append(candidates[best])
        left = np.ones(needs.shape[1], bool)
        left[near[covers[best]]] = False
        needs = needs.compress(left, axis=1)
    needs = -reaches
    covered = [np.flatnonzero(_at_most(needs, -keys[None, :, row])[0]) for row in chosen]
    counts = np.bincount(np.concatenate(covered))
    for at in reversed(range(len(chosen))):
        if counts[covered[at]].min() > 1:
            counts[covered[at]] -= 1
            del chosen[at]
    return np.array(chosen)
