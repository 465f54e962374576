"""The result file of a run in progress: locked, grown a whole row at a time, and mendable."""

import collections
import contextlib
import fcntl
import os
import time
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO, Self

from paretobench.errors import InputError
from paretobench.formats.atomic import replacing
from paretobench.formats.results import (
    HEADER,
    HEADERS,
    Row,
    format_row,
    read_rows,
    read_saved_rows,
)

SYNC_SECONDS = 2.0
"""A power cut loses at most the rows that were finished within this time of one another."""
_HEADER = HEADER.encode()
_HEADERS = [header.encode() for header in HEADERS]


def _locked(path: Path, shown: Path) -> BinaryIO:
    while True:
        with contextlib.ExitStack() as on_failure:
            file = on_failure.enter_context(path.open("a+b", buffering=0))
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(
                    f"{shown}: another run is writing to it; wait, or give another --out"
                ) from None
            if os.path.samestat(os.fstat(file.fileno()), path.stat()):  # not replaced meanwhile
                on_failure.pop_all()
                return file


def _saved_by_another(path: Path) -> InputError:
    return InputError(f"{path}: another program has saved it since the run; give another --out")


def _check_appendable(path: Path) -> None:
    """Refuse a file that `run` did not write, or that something else has saved since."""
    if path.suffix in (".gz", ".xz"):
        raise InputError(f"{path}: results are written as plain .csv; compress them afterwards")
    if not path.exists():
        return
    if not path.is_file():
        raise InputError(f"{path}: not a file; --out takes the name of a .csv file")
    with path.open("rb") as file:
        start = file.read(len(_HEADER))
    if not any(header.startswith(start[: len(header)]) for header in _HEADERS):
        next(read_saved_rows(path), None)  # names the cause if it is foreign or newer
        raise _saved_by_another(path)


def finished_rows(path: Path) -> Iterator[Row]:
    """The whole rows of a file that a run could go on with. Nothing is locked or changed."""
    _check_appendable(path)
    if path.exists() and path.stat().st_size > len(_HEADER):
        try:
            yield from read_rows(path, whole_lines_only=True)
        except InputError:
            collections.deque(read_saved_rows(path), 0)  # names the cause, unless it is the dialect
            raise _saved_by_another(path) from None


class ResultLog:
    """Appends rows to `path`. No other ResultLog can open it until this one is closed."""

    def __init__(self, path: Path) -> None:
        _check_appendable(path)
        self.path = path
        path.parent.mkdir(parents=True, exist_ok=True)
        self._file = _locked(path, path)
        self._synced = time.monotonic()
        if self._size() < len(_HEADER):
            self._file.truncate(0)
            self._write(_HEADER)

    def is_torn(self) -> bool:
        """Whether the file ends in the middle of a line."""
        return os.pread(self._file.fileno(), 1, self._size() - 1) != b"\n"

    def is_older(self) -> bool:
        """Whether the file is in an earlier format, which `rewrite` brings up to date."""
        return os.pread(self._file.fileno(), len(_HEADER), 0) != _HEADER

    def rewrite(self, removed: Collection[int], experiments: Mapping[int, str]) -> None:
        """Remove rows and set that column of others, by their places in `finished_rows`.

        A torn last line goes too.
        """
        with self._naming_the_file(), replacing(self.path.resolve()) as draft:
            with draft.open("w", encoding="utf-8", newline="") as copy:
                copy.write(HEADER)
                for number, row in enumerate(finished_rows(self.path)):
                    if number not in removed:
                        row["experiment"] = experiments.get(number, row["experiment"])
                        copy.write(format_row(row))
                copy.flush()
                os.fsync(copy.fileno())
            draft.chmod(self.path.stat().st_mode)
            old, self._file = self._file, _locked(draft, self.path)
        old.close()

    def append(self, row: Row) -> None:
        """Write the whole row, or leave the file as it was."""
        self._write(format_row(row).encode())

    def _write(self, data: bytes) -> None:
        size = self._size()
        with self._naming_the_file():
            try:
                while data:
                    data = data[self._file.write(data) :]
            except OSError:
                self._file.truncate(size)
                raise
            if time.monotonic() - self._synced > SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def _size(self) -> int:
        return os.fstat(self._file.fileno()).st_size

    @contextlib.contextmanager
    def _naming_the_file(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            advice = "the rows so far are safe, and the same command goes on from there"
            raise OSError(error.errno, f"{error.strerror}; {advice}", str(self.path)) from error
