"""The result file of a run in progress: locked, grown a whole row at a time, and mendable.

A row that gains samples is written again. Its earlier line is *outdated*, and `rewrite` removes it.
"""

import array
import collections
import contextlib
import fcntl
import operator
import os
import time
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO, Self

import numpy as np

from paretobench.algorithms.parameters import DEFAULTS, EXPONENT_OF
from paretobench.errors import InputError
from paretobench.formats.atomic import replacing
from paretobench.formats.result_dialects import records_of
from paretobench.formats.results import (
    COLUMNS,
    FORMAT_VERSION,
    HEADER,
    HEADERS,
    Row,
    csv_line,
    escape_cell,
    format_row,
    opened,
    read_rows,
    read_saved_rows,
)

SYNC_SECONDS = 2.0
"""A power cut loses at most the rows that were finished within this time of one another."""
_HEADER = HEADER.encode()
_HEADERS = [header.encode() for header in HEADERS]
_IDENTITY: tuple[str, ...] = ("instance_digest", "algo", "mode", "t", "inner", "params")
_IDENTITY += ("alpha", "beta", "code_version", "solver_version", "cpu")


def _creating(name: str, flags: int) -> int:
    return os.open(name, flags | os.O_CREAT, 0o666)


def _locked(path: Path, shown: Path) -> BinaryIO:
    while True:
        with contextlib.ExitStack() as on_failure:
            file = on_failure.enter_context(open(path, "r+b", buffering=0, opener=_creating))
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


def _cells(path: Path) -> Iterator[list[str]]:
    """The header, and then the rows of `finished_rows` as text."""
    with opened(path) as lines:
        whole = (line for line in lines if line[-1] == "\n")
        yield from (cells for _, cells in records_of(whole, ",", path))


def _reordered(path: Path, last: Collection[int]) -> Iterator[tuple[int, list[str]]]:
    """Each row's place and cells, with those at the places `last` after the others."""
    for is_last in (False, True) if last else (False,):
        next(rows := _cells(path))
        yield from (row for row in enumerate(rows) if (row[0] in last) == is_last)


def _measurement(row: Mapping[str, object]) -> tuple[object, ...]:
    """What all lines of one row share. What an exponent leads to is known only at the check."""
    direct = (None if row.get(power) else row.get(name) for name, power in EXPONENT_OF.items())
    return (*map(row.get, _IDENTITY), *direct, row.get("terms") or DEFAULTS["terms"])


def _goes_on_from(later: str, earlier: str) -> bool:
    return bool(earlier) and f"{later} ".startswith(f"{earlier} ")


def outdated_lines(path: Path) -> set[int]:
    """The places in `finished_rows` of the lines whose samples a later line of that row holds.

    An unfinished line counts too if its row was begun again, as when a cluster loses a worker.
    """
    _check_appendable(path)
    if not path.exists() or "samples" not in (header := next(rows := _cells(path), [])):
        return set()
    wanted = [*_IDENTITY, *EXPONENT_OF, "terms", "samples", "status", "unfinished"]
    names = [name for name in wanted if name in header]
    pick = operator.itemgetter(*map(header.index, names))

    def read(cells: list[str]) -> dict[str, str]:
        return dict(zip(names, pick(cells), strict=True)) if len(cells) == len(header) else {}

    hashes = array.array("q", (hash(_measurement(read(cells))) for cells in rows))
    _, kinds, counts = np.unique(hashes, return_inverse=True, return_counts=True)
    repeated, outdated = counts[kinds] > 1, set[int]()
    latest: dict[tuple[object, ...], tuple[int, str, str]] = {}
    if repeated.any():
        next(rows := _cells(path))
        for place, (cells, is_repeated) in enumerate(zip(rows, repeated, strict=False)):
            if is_repeated and (row := read(cells)):
                before, samples, unfinished = latest.get(_measurement(row), (0, "", ""))
                if _goes_on_from(row["samples"], samples) or (unfinished and row["status"] == "ok"):
                    outdated.add(before)
                latest[_measurement(row)] = place, row["samples"], row["unfinished"]
    return outdated


class ResultLog:
    """Appends rows to `path`. No other ResultLog can open it until this one is closed."""

    def __init__(self, path: Path) -> None:
        _check_appendable(path)
        self.path = path
        path.parent.mkdir(parents=True, exist_ok=True)
        self._file = _locked(path, path)
        self._synced = time.monotonic()
        self._last: tuple[Row, bytes] = {}, b""
        self.has_outdated = False
        """Whether a row that was appended has outdated a line."""
        if self._size() < len(_HEADER):
            self._file.truncate(0)
            self._write(_HEADER, b"")

    def is_torn(self) -> bool:
        """Whether the file ends in the middle of a line."""
        return os.pread(self._file.fileno(), 1, self._size() - 1) != b"\n"

    def is_older(self) -> bool:
        """Whether the file is in an earlier format, which `rewrite` brings up to date."""
        return os.pread(self._file.fileno(), len(_HEADER), 0) != _HEADER

    def rewrite(
        self, removed: Collection[int], experiments: Mapping[int, str], last: Collection[int] = ()
    ) -> None:
        """Remove rows, set that column, and put rows `last`, by their places in `finished_rows`.

        A torn last line goes too.
        """
        with self._naming_the_file(), replacing(self.path.resolve()) as draft:
            with draft.open("w", encoding="utf-8", newline="") as copy:
                copy.write(HEADER)
                header = next(_cells(self.path))
                for place, cells in _reordered(self.path, last):
                    if place in removed:
                        continue
                    if place in experiments or len(header) < len(COLUMNS):
                        row: Row = dict(zip(header, cells, strict=True))
                        if place in experiments:
                            row["experiment"] = escape_cell(experiments[place])
                        row["format_version"] = FORMAT_VERSION
                        cells = [row.get(name, "") for name in COLUMNS]
                    copy.write(csv_line(cells))
                copy.flush()
                os.fsync(copy.fileno())
            draft.chmod(self.path.stat().st_mode)
            old, self._file = self._file, _locked(draft, self.path)
        old.close()
        self._last, self.has_outdated = ({}, b""), False

    def append(self, row: Row, goes_on: bool = False) -> None:
        """Write the whole row, or leave the file as it was. `goes_on` if it has a line already.

        If that line is the last, it is overwritten.
        """
        (last, last_line), line = self._last, format_row(row).encode()
        is_last = (
            goes_on
            and _measurement(last) == _measurement(row)
            and _goes_on_from(row.get("samples", ""), last.get("samples", ""))
        )
        self._write(line, last_line if is_last else b"")
        self._last = row, line
        self.has_outdated |= goes_on and not is_last

    def _write(self, data: bytes, replaced: bytes) -> None:
        start, file = self._size() - len(replaced), self._file.fileno()
        with self._naming_the_file():
            # Blank lines cover what is left of a longer line, until it is cut off.
            padded, done = data.ljust(len(replaced), b"\n"), 0
            try:
                while done < len(padded):
                    done += os.pwrite(file, padded[done:], start + done)
            except OSError:
                os.pwrite(file, replaced, start)
                self._file.truncate(start + len(replaced))
                raise
            if len(padded) > len(data):
                self._file.truncate(start + len(data))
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
            advice = "the rows so far are safe, and the same command resumes the run"
            raise OSError(error.errno, f"{error.strerror}; {advice}", str(self.path)) from error
