"""Names for the arrays that the kernels pass around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Points = NDArray[Any]
"""Shape (n, 2), C order, int64 or float64. A *front* has x rising and y falling, both strictly."""
