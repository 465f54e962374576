"""Min-plus convolution where one array is convex. The best i then rises with k.

Floats are compared by their exact sums. The pair that is best in that sense is also best once
rounded, whereas a tie after rounding could send the search the wrong way.
"""

import numpy as np

from paretobench.primitives.hulls import sum_is_less
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints


@kernel
def second_convex(a: Array, b: Array, values: Array, witness: Ints) -> None:
    """Monotone minima: each round finds the entries halfway between those that are known."""
    stride = 1
    while 2 * stride <= len(values):
        stride *= 2
    while stride:
        for k in range(stride - 1, len(values), 2 * stride):
            best = max(witness[k - stride] if k >= stride else 0, k - len(b) + 1)
            last = min(witness[k + stride] if k + stride < len(values) else len(a) - 1, k)
            least = a[best] + b[k - best]
            for i in range(best + 1, last + 1):
                own, other = a[np.uint64(i)], b[np.uint64(k - i)]
                if own + other == least:
                    best = i if sum_is_less(own, other, a[best], b[k - best]) else best
                best, least = i if own + other < least else best, min(least, own + other)
            values[k], witness[k] = least, best
        stride //= 2
