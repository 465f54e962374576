"""Keeping single columns exact where the sets as a whole do not fit in int64.

float64 adds whole numbers exactly up to 2^53. So a column of short decimals is scaled as for
int64, and a huge penalty in it rounds only the sums that pay it.
"""

from collections.abc import Sequence

import numpy as np

from paretobench.algorithms.auto.fronts import front_rows
from paretobench.core.tables.decimals import TOO_MANY_DIGITS, Numbers, joined
from paretobench.primitives import switch
from paretobench.primitives.types import LAST_EXACT_FLOAT, Floats

_MOST_PLACES, _SHORT = 22, 10**15


def _scaled(column: Numbers, values: Floats, places: int, is_maximized: bool) -> Floats:
    """A value with more places is dominated, and is rounded so that it stays so."""
    shifts = column.exponents.astype(np.int64) + places
    rough = (np.floor if is_maximized else np.ceil)(values * 10.0**places)
    return np.where(shifts >= 0, column.digits * 10.0 ** shifts.clip(0), rough)


def by_column(
    sets: Sequence[Sequence[Numbers]], reals: Sequence[Floats], maximize: Sequence[bool]
) -> tuple[list[Floats], tuple[int, ...], list[int]]:
    """The sets, each column's places, and the columns whose sums may be rounded.

    Only the points on each set's own front have a say. A column is scaled only if each of their
    values comes back unchanged.
    """
    fronts = [switch.run(front_rows, each * np.where(maximize, -1, 1)) for each in reals]
    found, all_places, inexact = [each.copy() for each in reals], [], []
    for axis, columns in enumerate(zip(*sets, strict=True)):
        own = joined([column.take(rows) for column, rows in zip(columns, fronts, strict=True)])
        is_short = (abs(own.digits) < _SHORT).all() and (own.exponents > TOO_MANY_DIGITS).all()
        places, reach = own.places, np.inf
        largest = max(abs(each[:, axis]).max(initial=0) for each in reals)
        if is_short and places <= _MOST_PLACES and largest < 1e250:
            scaled = [
                _scaled(column, points[:, axis], places, maximize[axis])
                for points, column in zip(reals, columns, strict=True)
            ]
            best = [values[rows] for values, rows in zip(scaled, fronts, strict=True)]
            if np.array_equal(np.concatenate(best) / 10.0**places, own.floats()):
                for points, values in zip(found, scaled, strict=True):
                    points[:, axis] = values
                reach = sum(abs(values).max(initial=0) for values in best)
        all_places.append(places if reach < np.inf else 0)
        inexact += [axis] * bool(reach > LAST_EXACT_FLOAT)
    return found, tuple(all_places), inexact
