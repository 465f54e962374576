"""Remarks for the person at the terminal. They go to stderr, so results can be piped."""

import contextlib
from collections.abc import Iterator

import click

from paretobench.primitives import switch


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
