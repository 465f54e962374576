"""What the user can say about reading tables. Loads no NumPy."""

from dataclasses import dataclass, field
from typing import Literal, TypeVar

from paretobench.errors import InputError

STDIN = "-"
ROW_NAMES = "index"
"""In place of a column: the row names that a table keeps apart, or else the row numbers."""

Choice = TypeVar("Choice")


@dataclass(frozen=True)
class Reading:
    """The options that `sum` and `run` share.

    `columns`, `decimal`, `sets` and `header` are empty, or have one entry for all files, or one
    for each file.
    """

    columns: tuple[tuple[str, ...], ...] = ()
    """The objectives, each by name, or by number from 1 or from the end."""
    decimal: tuple[str, ...] = ()
    """The decimal mark: "point" or "comma"."""
    sets: tuple[Literal["merge", "each"] | int, ...] = ()
    """What to make of several sets in a file: their union, a term each, or only the Nth."""
    header: tuple[str, ...] = ()
    """Whether the table starts with a header: "yes" or "no"."""
    maximize: tuple[str, ...] = ()
    """The maximised columns, or one of "all", "both" and "none"."""
    skip_missing: bool = False
    summaries: Literal["keep", "drop"] | None = None
    """What to do with rows that have a summary's name and numbers, or start like a comment."""

    @property
    def objectives(self) -> int:
        """The number of objectives, as far as it is known before a file is read."""
        if len({*map(len, self.columns)}) > 1:
            raise InputError("--columns must name as many objectives in each file")
        return len(self.columns[0]) if self.columns else 2

    @property
    def maximizes_all(self) -> bool:
        return self.maximize in (("all",), ("both",))


@dataclass(frozen=True)
class Question:
    """What `sum` asks of its tables beyond `Reading`."""

    labels: tuple[str, ...] = ()
    """The column that names the rows: one for all files, or one for each."""
    group: tuple[str, ...] = ()
    """The columns that together name a row's set."""
    optional: bool = False
    """Whether any set may be left out."""
    deciding: dict[str, str] = field(default_factory=dict)
    """The objectives and the limited columns, each with its option, if all are given by name.
    No other column may then cause a refusal or drop a row."""
    floors: tuple[str, ...] = ()
    """The columns whose limit says that more is better."""
    ceilings: tuple[str, ...] = ()
    """The columns whose limit says that less is better."""


@dataclass(frozen=True)
class FileOptions:
    """`Reading` and `Question` for one file."""

    columns: tuple[str, ...] | None = None
    decimal: str | None = None
    sets: str | int | None = None
    header: str | None = None
    labels: str | None = None
    names: tuple[str, ...] = ()
    """Every column name that the options mention. A line that holds them is the header."""
    header_is_shared: bool = False
    """Whether `header` was given once for several files."""
    numbers_are_points: bool = False
    """Whether a first line such as "0,1" is beyond doubt, as in a solver's answer."""
    keeps_rows: bool = False
    """Whether a line that could be a comment or a row is a row."""

    @property
    def doubts_first_row(self) -> bool:
        return self.header is None and not self.numbers_are_points


def for_each_file(reading: Reading, question: Question, files: int) -> list[FileOptions]:
    each = zip(
        _per_file("--columns", reading.columns, files),
        _per_file("--decimal", reading.decimal, files),
        _per_file("--sets", reading.sets, files),
        _per_file("--header", reading.header, files),
        _per_file("--labels", question.labels, files),
        strict=True,
    )
    options = []
    for columns, decimal, sets, header, labels in each:
        keys = [*(columns or ()), labels, *question.group, *question.deciding]
        names = dict.fromkeys(key for key in keys if key and not key.lstrip("-").isdecimal())
        options.append(
            FileOptions(
                columns,
                decimal,
                sets,
                header,
                labels,
                names=tuple(names),
                header_is_shared=len(reading.header) < files,
                keeps_rows=reading.summaries == "keep",
            )
        )
    return options


def _per_file(option: str, given: tuple[Choice, ...], files: int) -> list[Choice | None]:
    if len(given) == files:
        return list(given)
    if len(given) > 1:
        per_file = f", or once for each of the {files} files" if files > 1 else ""
        raise InputError(f"give {option} once{per_file}")
    return [given[0] if given else None] * files
