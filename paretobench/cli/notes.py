"""Remarks for the person at the terminal. They go to stderr, so results can be piped."""

import contextlib
import sys
from collections.abc import Callable, Iterator

import click

from paretobench.primitives import switch

PATIENCE = 1.0


def note(message: str) -> None:
    """Print one remark."""
    click.echo(message, err=True)


@contextlib.contextmanager
def announcing_compilation() -> Iterator[None]:
    """Say so if the code inside has to compile a kernel, also where stderr is no terminal."""
    before, switch.state.show = switch.state.show, note
    try:
        yield
    finally:
        switch.state.show = before


@contextlib.contextmanager
def showing_additions(sets: int) -> Iterator[Callable[[int, int], object] | None]:
    """A progress bar for a sum of many sets. It appears after a second, on a terminal only."""
    if sets <= 2 or not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    layout = "Adding: {n:,} of {total:,} sets |{bar}| {elapsed}"  # the last steps take longest
    with tqdm(
        total=sets, initial=1, delay=PATIENCE, leave=False, miniters=0, bar_format=layout
    ) as bar:
        yield lambda done, _: bar.update(done + 1 - bar.n)
