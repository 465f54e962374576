"""Names for the arrays that the kernels pass around."""

from collections.abc import Callable, Iterable
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Points = NDArray[Any]
"""Shape (n, 2), C order, int64 or float64. A *front* has x rising and y falling, both strictly."""
Pairs = ArrayLike | Iterable[Any]
"""What a caller may pass as a set."""

as_int = cast(Callable[[Any], int], np.int64)
"""In a kernel: a plain signed integer, where numba would infer an unsigned one or a literal."""
