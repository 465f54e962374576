"""The cells of delimited text: CSV in any dialect, and columns between spaces."""

import contextlib
import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from paretobench.errors import InputError
from paretobench.tables.cells.grid import COMMENT, HASH_LABEL, SPACES, Batch, Grid, Line
from paretobench.tables.grammar import is_amount
from paretobench.tables.streams import LONGEST_LINE

DELIMITERS = (";", "\t", "|", SPACES, ",")
"""Of two that fit equally well the first wins, so "0,5 2" has two cells."""
BLOCK = 1 << 15
"""The number of characters that are split into cells at a time."""
_SAMPLE_LINES = 100

_COMMENT_START = re.compile(r"\n[ \t]*+(?:%|//|```)")
_UNSPLIT = re.compile(r"\d[,;\t|]|[,;\t|]\d")
_REMARK = re.compile(r"(?<=\d)(?: *#|\t+#(?= ))")
_BARE_NUMBERS = re.compile(r"[-+.,;\deE \t]*")
_MATLAB_ROW_END = re.compile(r"(?m)(?<=[\d.]) *; *$")
_INNER_SEMICOLON = re.compile(r"(?m);.*\S|^[^ \t\n]*;")


@contextlib.contextmanager
def _long_cells() -> Iterator[None]:
    """Let a cell be as long as a line. csv's limit is global, so it is put back."""
    usual = csv.field_size_limit(LONGEST_LINE)
    try:
        yield
    finally:
        csv.field_size_limit(usual)


def _reader(lines: Iterable[str], delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    if delimiter == SPACES:
        lines = (line.replace("\t", " ").strip(" ") for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def split_line(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without quotes and padding.

    >>> split_line('"a, b", 1 ,2', ",")
    ['a, b', '1', '2']
    """
    with _long_cells():
        return [cell.strip() for cell in next(_reader([line], delimiter, strict=False))]


def _without_remark(line: str, delimiter: str) -> str:
    """A row without the "# ..." after its last number. A label such as #1 or B#2 stays."""
    found = _REMARK.search(line)
    if not found or '"' in line[found.end() :] or HASH_LABEL.match(line, found.start()):
        return line
    row, remark = line[: found.start()], line[found.end() :]
    is_prose = remark.startswith(" ") and (delimiter == SPACES or delimiter not in remark)
    return row if is_prose or _BARE_NUMBERS.fullmatch(row) else line


def _agreement(sample: list[str], delimiter: str) -> tuple[bool, int]:
    """How well a delimiter explains some lines: whether it finds numbers, and a score.

    A line scores if it has as many cells as most lines with a number have. It scores again if it
    has two numbers, and no other cell with a delimiter beside a digit.
    """
    rows = [split_line(_without_remark(line, delimiter), delimiter) for line in sample]
    rows = [cells for cells in rows if len(cells) > 1]
    if delimiter == SPACES:  # spaces after another delimiter only pad the cells
        rows = [cells for cells in rows if not cells[0].endswith((",", ";", "|"))]
    with_numbers = [cells for cells in rows if any(map(is_amount, cells))]
    if not rows:
        return False, 0
    width = Counter(map(len, reversed(with_numbers or rows))).most_common(1)[0][0]
    score = 0
    for cells in (cells for cells in rows if len(cells) == width):
        others = [cell for cell in cells if not is_amount(cell)]
        is_clean_row = len(others) <= width - 2 and not any(map(_UNSPLIT.search, others))
        score += 2 if is_clean_row else 1
    return bool(with_numbers), score


def _find_delimiter(text: str) -> str:
    lines = (line for block in _blocks(text) for line in block.split("\n") if line.strip())
    content = (line for line in lines if not COMMENT.match(line) or HASH_LABEL.match(line))
    sample = list(itertools.islice(content, _SAMPLE_LINES))
    present = [each for each in DELIMITERS if any(each in line for line in sample)]
    if "\t" in present and SPACES not in present:
        present.append(SPACES)  # columns aligned by several tabs
    if len(present) < 2:
        return present[0] if present else SPACES
    return max(present, key=lambda delimiter: _agreement(sample, delimiter))


def _blocks(text: str) -> Iterator[str]:
    """The text in pieces of whole lines, without the last line end of each."""
    start = 0
    while start < len(text):
        end = text.find("\n", min(start + BLOCK, len(text) - 1))
        end = len(text) if end < 0 else end
        yield text[start:end]
        start = end + 1


def _split_at_once(block: str, lines: list[str], delimiter: str) -> list[list[str]] | None:
    """The cells of each line, unless a block may hold comments or a cell that spans lines."""
    has_other_sign = "%" in block or "/" in block or "`" in block
    if "#" in block or (has_other_sign and _COMMENT_START.search("\n" + block)):
        return None
    if '"' not in block and delimiter == SPACES and block.isascii():
        return [*map(str.split, lines)]
    with contextlib.suppress(csv.Error):
        rows = list(_reader(lines, delimiter, strict=True))
        if len(rows) == len(lines):
            return rows
    return None


def _record(first: str, following: Iterator[str], delimiter: str) -> tuple[list[str], int]:
    """The cells of the row that starts on a line, and the number of lines that it takes."""
    if COMMENT.match(first):
        return split_line(first, delimiter), 1
    lines = [_without_remark(first, delimiter) if "#" in first else first]

    def source() -> Iterator[str]:
        yield lines[0] + "\n"
        for line in following:
            lines.append(line)
            yield line + "\n"
        raise csv.Error

    cells = next(_reader(source(), delimiter, strict=False))
    if len(lines) > 1:  # a stray quote must not swallow rows
        next(_reader((line + "\n" for line in lines), delimiter, strict=True))
        ends = (line.count(delimiter) + 1 for line in (lines[0], lines[-1]))
        if delimiter != SPACES and min(ends) >= len(cells) > 1:
            raise csv.Error
    return cells, len(lines)


def _batches(text: str, name: str, delimiter: str) -> Iterator[Batch]:
    blocks, number = _blocks(text), 1
    waiting: list[str] = []
    """The lines of the present block that are not split yet, from last to first."""

    def following() -> Iterator[str]:
        while waiting or (block := next(blocks, None)) is not None:
            if not waiting:
                waiting.extend(reversed(str(block).split("\n")))
            yield waiting.pop()

    for block in blocks:
        texts = block.split("\n")
        with _long_cells():
            if (rows := _split_at_once(block, texts, delimiter)) is not None:
                batch = Batch(range(number, number + len(rows)), rows, texts, is_unbroken=True)
                number += len(rows)
            else:
                waiting, lines = texts[::-1], []
                while waiting:
                    first = waiting.pop()
                    try:
                        cells, taken = _record(first, following(), delimiter)
                    except csv.Error:
                        raise InputError(
                            f"{name}, line {number}: the quote in {first[:60]!r} is never closed"
                        ) from None
                    lines.append(Line(number, cells, first))
                    number += taken
                batch = Batch.of(lines)
        yield batch


def read(text: str, name: str) -> Grid:
    """The lines of a text, split by the delimiter on which its first lines agree best."""
    if ";" in text and not _INNER_SEMICOLON.search(text):
        text = _MATLAB_ROW_END.sub("", text)
    delimiter = _find_delimiter(text)
    return Grid(name, _batches(text, name, delimiter), delimiter)
