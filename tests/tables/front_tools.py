"""Ways to write front files, and to look at what was read."""

import io
from fractions import Fraction

import numpy as np


def npy(array, **options):
    stream = io.BytesIO()
    np.save(stream, array, **options)
    return stream.getvalue()


def values(fronts, index=0):
    """A set in the file's own units, exactly."""
    return [
        [Fraction(value) / 10**places for value, places in zip(row, fronts.decimals, strict=True)]
        for row in fronts.sets[index].tolist()
    ]
