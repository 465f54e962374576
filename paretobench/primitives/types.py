"""Names for the arrays that the kernels pass around, and the limits of their numbers."""

import sys
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Points = NDArray[Any]
"""Shape (n, 2), C order, int64 or float64. A *front* has x rising and y falling, both strictly."""
Pairs = ArrayLike | Iterable[Any]
"""What a caller may pass as a set."""
Function = TypeVar("Function", bound=Callable[..., Any])

INT_MAX = 2**63 - 1
LAST_EXACT_FLOAT = 2**53
"""float64 holds every whole number up to this."""
SAFE_WHOLE_FLOAT = 2.0**52
"""Two whole floats up to this add up without rounding."""
ROUNDING = 2.0**-49
"""Several times what one addition of floats can lose, as a share of their size."""

as_int = cast(Callable[[Any], int], np.int64)
"""In a kernel: a plain signed integer, where numba would infer an unsigned one or a literal."""


def precision_of(number_type: type) -> float:
    """The machine epsilon of a type of number, and at least float64's; 0 for an exact type."""
    if issubclass(number_type, np.floating):
        return max(float(np.finfo(number_type).eps), sys.float_info.epsilon)
    return sys.float_info.epsilon if issubclass(number_type, float) else 0.0
