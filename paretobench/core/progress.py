"""Showing how far long work has come."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from paretobench.algorithms.base.job import Progress

PATIENCE = 1.0
"""Work that ends within so many seconds shows nothing."""


@contextlib.contextmanager
def showing_progress(wanted: bool) -> Iterator["Progress"]:
    """A bar on stderr. It gives no time left, since the last steps take longest."""
    if not wanted:
        yield None
        return
    from tqdm import tqdm

    layout = "Solving: {n:,} of {total:,} steps |{bar}| {desc}, {elapsed}"
    with tqdm(
        total=1, desc="starting", delay=PATIENCE, leave=False, miniters=0, bar_format=layout
    ) as bar:
        largest = 0

        def tell(done: int, total: int, points: int) -> None:
            nonlocal largest
            largest = max(largest, points)
            bar.total, bar.desc = max(total, done, 1), f"fronts of up to {largest:,} points"
            bar.update(done - bar.n)

        yield tell
