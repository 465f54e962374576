"""Remarks for the person at the terminal. They go to stderr, so results can be piped."""

from contextlib import AbstractContextManager

import click

from paretobench.primitives.warmup import on_first_compile

COMPILING = "Compiling kernels; later runs reuse them."


def note(message: str) -> None:
    """Print one remark."""
    click.echo(message, err=True)


def announcing_compilation() -> AbstractContextManager[None]:
    """Say so, once, if the code inside has to compile a kernel."""
    return on_first_compile(lambda: note(COMPILING))
