"""Whether a row had its core to itself, judged by its CPU time against its wall time."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

LEAST_CPU_SHARE = 0.9
"""A row whose CPU time is below this share of its wall time did not have the core to itself."""
TELLING_SHARE = 0.05
"""Even an idle machine interrupts a few rows. Fewer than this share of rows and time is ignored."""


def is_shared(seconds: Any, cpu_seconds: Any) -> Any:
    """For numbers or columns. False where the CPU time is unknown."""
    return cpu_seconds < LEAST_CPU_SHARE * seconds


def sharing_remark(seconds: ArrayLike, cpu_seconds: ArrayLike) -> str:
    """A sentence on the rows that shared their core, or "" if too few did to matter.

    >>> sharing_remark([2, 1], [1, 1])
    'The core was shared, or the solver waited, in 1 of 2 rows: they took 2 times their CPU time.'
    """
    wall, cpu = np.asarray(seconds, float), np.asarray(cpu_seconds, float)
    wall, cpu = wall[cpu >= 0], cpu[cpu >= 0]
    shared = is_shared(wall, cpu)
    if not shared.any() or max(shared.mean(), wall[shared].sum() / wall.sum()) < TELLING_SHARE:
        return ""
    factor = wall[shared].sum() / max(cpu[shared].sum(), 1e-9)
    return (
        f"The core was shared, or the solver waited, in {shared.sum():,} of {len(wall):,} rows: "
        f"they took {float(f'{factor:.2g}'):g} times their CPU time."
    )
