"""What a front file may leave open, and a person can settle. Loads no NumPy."""

from dataclasses import dataclass
from typing import Literal, TypeVar

from paretobench.errors import InputError

STDIN = "-"
EVERY_COLUMN = ""
"""Among the maximised names, it stands for the columns of a long table, however many."""

Choice = TypeVar("Choice")


@dataclass(frozen=True)
class Reading:
    """The reader's options. Each tuple is empty, or has one entry for all files, or one a file."""

    columns: tuple[tuple[str, ...], ...] = ()
    """The objectives, each by name, or by number from 1 or from the end."""
    decimal: tuple[str, ...] = ()
    """The decimal mark: "point" or "comma"."""
    sets: tuple[Literal["merge", "each"] | int, ...] = ()
    """What to make of several sets in a file: one set, separate sets, or only the Nth."""
    maximize: tuple[bool | str, ...] | None = None
    """A flag for each objective, and then the names of more that are maximised.

    None if nobody said, which refuses a file whose header speaks of maximising.
    """
    header: tuple[str, ...] = ()
    """Whether the table starts with a header: "yes" or "no"."""
    skip_missing: bool = False
    keep_rows: bool = False
    """Whether a row that sums up the others is a point too."""

    @property
    def objectives(self) -> int:
        if len({*map(len, self.columns)}) > 1:
            raise InputError("--columns must name as many objectives in each file")
        return len(self.columns[0]) if self.columns else 2

    def for_each(self, files: int) -> "list[FileOptions]":
        """The options of each of so many files."""
        given = zip(
            per_file("--columns", self.columns, files),
            per_file("--decimal", self.decimal, files),
            per_file("--sets", self.sets, files),
            per_file("--header", self.header, files),
            strict=True,
        )
        shared = len(self.header) < files
        maximize = (True in (self.maximize or ())[:1], True in (self.maximize or ())[1:2])
        return [
            FileOptions(*each, shared, self.skip_missing, self.keep_rows, maximize)
            for each in given
        ]


@dataclass(frozen=True)
class FileOptions:
    """`Reading`, for one file."""

    columns: tuple[str, ...] | None = None
    decimal: str | None = None
    sets: str | int | None = None
    header: str | None = None
    header_is_shared: bool = False
    """Whether `header` was given once for several files."""
    skip_missing: bool = False
    keep_rows: bool = False
    maximize: tuple[bool, bool] = (False, False)
    numbers_are_points: bool = False
    """Whether a first line such as "0 1" is beyond doubt, as in a solver's answer."""


def per_file(option: str, given: tuple[Choice, ...], files: int) -> list[Choice | None]:
    """The value of `option` for each file.

    >>> per_file("--decimal", ("comma",), 2)
    ['comma', 'comma']
    """
    if len(given) == files:
        return list(given)
    if len(given) > 1:
        raise InputError(f"give {option} once, or once for each of the {files} files")
    return [given[0] if given else None] * files
