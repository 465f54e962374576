"""In which columns more is better: what --maximize says, and what a file says itself."""

import re
from collections.abc import Sequence

from paretobench.errors import InputError
from paretobench.tables.names import columns_called, has_column
from paretobench.tables.options import Question, Reading
from paretobench.tables.selection import Selection

_MAXIMIZED = re.compile(r"maximi[sz]|[(\[]max[)\]]", re.I)
_LIST_OF_DIRECTIONS = re.compile(r"(^\W*|[=:]\s*)((min|max)[\s,;]+)?max([\s,;]+min)?$", re.I)
_HIGHER_IS_BETTER = re.compile(
    r"[↑▲⬆⇑]|\\uparrow|(high|larg|great|bigg)er\W+(is\W+|the\W+)?better|more is better", re.I
)


def _axis_by_position(word: str, width: int) -> int | None:
    """The column that x, f1 or 1 stands for, and so on."""
    axes = {f"{prefix}{axis + 1}": axis for axis in range(width) for prefix in ("f", "")}
    return (axes | dict(zip("xyz", range(width), strict=False))).get(word)


def _axes_called(word: str, headers: Sequence[Sequence[str]], width: int) -> set[int]:
    axes = {axis for names in headers for axis in columns_called(word, names)}
    by_position = _axis_by_position(word, width)
    return axes if by_position is None else axes | {by_position}


def maximized_columns(
    selections: Sequence[Selection], reading: Reading, question: Question, width: int
) -> tuple[bool, ...]:
    """For each added column, whether --maximize covers it."""
    words = reading.maximize
    if "both" in words and ((width > 2 and not selections[0].extras) or len(words) > 1):
        raise InputError(f"--maximize: for {width} objectives give all, none, or a list like f1,f2")
    if reading.maximizes_all or words == ("none",):
        return (reading.maximizes_all,) * width
    headers = [*reading.columns, *(names for each in selections for names in each.names)]
    flags = [False] * width
    for word in words:
        axes = _axes_called(word, headers, width)
        if len(axes) == 1:
            flags[axes.pop()] = True
        elif axes:
            raise InputError(
                f"--maximize: {word!r} could be objective {min(axes) + 1} or {max(axes) + 1}; "
                f"give it as {'a number' if word.startswith('f') else 'f1, f2 and so on'}"
            )
        elif not (question.deciding and has_column(selections[0].table, word)):
            known = ", ".join(dict.fromkeys(name for names in headers for name in names))
            raise InputError(
                f"--maximize: no objective is called {word!r}; give x, y, both, all or none alone, "
                f"or a list such as f1,f3{f' or of the names {known}' if known else ''}"
            )
    return tuple(flags)


def with_limits(
    maximize: Sequence[bool], names: Sequence[str], question: Question
) -> tuple[bool, ...]:
    """The directions after the limits that state their own."""
    flags = list(maximize)
    for words, is_floor in ((question.floors, True), (question.ceilings, False)):
        for axis in (axis for word in words for axis in columns_called(word, names)):
            flags[axis] = is_floor
    return tuple(flags)


def check_declared(selection: Selection, maximize: Sequence[bool], is_stated: bool) -> None:
    """Refuse a table that speaks of maximising, unless the user has stated the directions."""
    table = selection.table
    minimized = [
        (table.name, names[axis])
        for names in selection.names
        for axis, c in enumerate(selection.columns)
        if c not in selection.extras and not maximize[axis]
    ]
    if is_stated:
        table.notes += [
            f"{place}: {name!r} is minimised, since --maximize leaves it out"
            for place, name in minimized
            if _HIGHER_IS_BETTER.search(name)
        ]
        return
    lines = [*table.captions, *((table.name, " ".join(names)) for names in selection.names)]
    found = [(place, text) for place, text in lines if _LIST_OF_DIRECTIONS.search(text)]
    found += [
        (place, text)
        for place, text in [*table.captions, *minimized]
        if _MAXIMIZED.search(text) or _HIGHER_IS_BETTER.search(text)
    ]
    if found:
        raise InputError(
            f"{found[0][0]}: {found[0][1][:60]!r} speaks of maximising; give --maximize x, y or "
            "both (or a list), or --maximize none if the values are stored negated"
        )
