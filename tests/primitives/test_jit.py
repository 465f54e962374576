"""What compiling our kernels changes in numba, it changes for them alone."""

import gc
import sys

import numpy as np
from numba.core import boxing, types

from paretobench.primitives import jit


@jit.kernel
def _views(values):
    return values, values[::-2], np.zeros((2, 3), np.int32)


def test_arrays_come_back_whole_and_are_freed():
    values = np.arange(5.0)
    _views(values)
    counts = sys.getrefcount(values), sys.getrefcount(np.ndarray)
    same, some, new = _views(values)
    assert same is values
    np.testing.assert_array_equal(some, [4.0, 2.0, 0.0], strict=True)
    np.testing.assert_array_equal(new, np.zeros((2, 3), np.int32), strict=True)
    assert type(some) is type(new) is np.ndarray
    del same, some, new
    assert sys.getrefcount(values) == counts[0]
    assert sys.getrefcount(np.ndarray) >= counts[1]


def test_numba_is_left_as_it_was():
    _views(np.arange(5))
    assert jit._BOXERS[types.Array] is boxing.box_array
    assert gc.isenabled()
