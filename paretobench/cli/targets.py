"""The files that `paretobench sum` writes: checked before the work, and written whole."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from paretobench.errors import InputError
from paretobench.formats.atomic import replacing
from paretobench.tables.options import STDIN

_PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
_NOT_CSV = (".npy", ".gz", ".xz", ".bz2", ".xlsx")


def _same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


def check_targets(files: tuple[str, ...], output: Path | None, picture: Path | None) -> None:
    """Refuse, before any work, targets that are inputs, unwritable or wrongly named."""
    if picture and picture.suffix.lower() not in _PICTURE_SUFFIXES:
        raise InputError(f"--picture needs a name that ends in {', '.join(_PICTURE_SUFFIXES)}")
    if output and output.suffix.lower() in _NOT_CSV:
        raise InputError(f"-o writes plain CSV, so its name should not end in {output.suffix}")
    if output and picture and _same_file(output, picture):
        raise InputError("-o and --picture name the same file")
    inputs = [Path("/dev/stdin" if file == STDIN else file) for file in files]
    for target in filter(None, (output, picture)):
        if target.is_file() and any(_same_file(target, each) for each in inputs):
            raise InputError(f"{target} is one of the inputs; write to another file")
        nearest = next(place for place in (target, *target.parents) if place.exists())
        if nearest.is_dir() == (nearest == target) or not os.access(nearest, os.W_OK):
            raise InputError(f"cannot write {target}: it is not a file in a writable folder")


@contextlib.contextmanager
def writing(target: Path) -> Iterator[Path]:
    """The name to write to, so that `target` ends up whole or untouched."""
    try:
        if target.exists() and not target.is_file():  # a device or a pipe must not be replaced
            yield target
        else:
            with replacing(Path(os.path.realpath(target))) as draft:
                yield draft
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror or error}") from error
