"""`paretobench warmup`: compile every kernel ahead of its first use."""

import os
import sys
import time

import click

from paretobench.cli.notes import note
from paretobench.errors import InputError
from paretobench.primitives import switch


@click.command(short_help="Compile every kernel now, for later runs.")
def warmup() -> None:
    """Compile every kernel into numba's cache, so that no later call waits for the compiler.

    This takes a few minutes, once. Run it when building a container, or before starting many jobs
    on a cluster. NUMBA_CACHE_DIR names the cache if the package's own folder cannot be written.
    """
    from tqdm import tqdm

    from paretobench.bench.warmup import steps
    from paretobench.primitives.jit import cache_folder

    if not (folder := cache_folder()):
        named = os.environ.get("NUMBA_CACHE_DIR")
        raise InputError(
            f"NUMBA_CACHE_DIR names {named}, which cannot be written"
            if named
            else "no folder for compiled kernels can be written; set NUMBA_CACHE_DIR to one"
        )
    switch.state.announced, started, todo = True, time.monotonic(), list(steps())
    with tqdm(todo, unit="step", leave=False, disable=not sys.stderr.isatty()) as bar:
        for number, (name, step) in enumerate(bar, 1):
            bar.set_description(name)
            if bar.disable:
                note(f"[{number}/{len(todo)}] {name}")
            step()
    note(f"All kernels are compiled, in {time.monotonic() - started:.0f} s. They are in {folder}")
