"""From the state columns of a dynamic programme's table to steps in an order of evaluation."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from paretobench.errors import InputError
from paretobench.primitives.loops import loop
from paretobench.primitives.packed import starts_of
from paretobench.primitives.types import INT_MAX, Array, Ints
from paretobench.tables.model_tables import is_missing_key

NO_STATE = -1
NO_ROW = -1
_UNKNOWN = -2
_DENSE_CELLS_PER_ROW = 4


class Transitions(NamedTuple):
    """Each step is a state, and comes after those that it uses. The last is the goal."""

    firsts: Ints
    """Step s has the ways from `firsts[s]` to `firsts[s + 1]`."""
    lefts: Ints
    rights: Ints
    """The steps that each way uses, or NO_STATE."""
    rows: Ints
    """The row of the table for each way. A row with over two uses needs further steps that add
    them up, whose ways have NO_ROW."""
    states: Array
    """The name of each step's state."""
    most_rows: float
    """The most rows in one solution."""


class _Numbered(NamedTuple):
    states: Ints
    uses: list[Ints]
    """For each column, the number of a state, NO_STATE or _UNKNOWN."""
    names: Array
    """Of the numbered states. A number may belong to no row."""


def _as_integers(values: Array, column: str) -> tuple[Ints, Array | None] | None:
    """A numeric column as integers, and where it is missing. None for any other column."""
    if values.dtype.kind in "iu" and values.max(initial=0) <= INT_MAX:
        return values.astype(np.int64, copy=False), None
    if values.dtype.kind != "f":
        return None
    is_missing = np.isnan(values)
    filled = np.where(is_missing, NO_STATE, values)
    is_bad = (np.floor(filled) != filled) | (abs(filled) > 2 / np.finfo(values.dtype).eps - 1)
    if is_bad.any():
        row = is_bad.argmax()
        cause = "may have been rounded as a float" if filled[row] % 1 == 0 else "is no integer"
        raise InputError(
            f"the table, row {row}: the state {filled[row]} in column {column!r} {cause}"
        )
    return filled.astype(np.int64), is_missing


def _number_integers(states: Ints, uses: Sequence[Ints]) -> _Numbered:
    low, high = int(states.min()), int(states.max())
    if low >= 0 and high < _DENSE_CELLS_PER_ROW * len(states):  # they are their own numbers
        own = [
            each if each.min() >= NO_STATE and each.max() <= high
            else np.where((each >= NO_STATE) & (each <= high), each, _UNKNOWN)
            for each in uses
        ]  # fmt: skip
        return _Numbered(states, own, np.arange(high + 1))
    names, numbers = np.unique(states, return_inverse=True)
    own = []
    for each in uses:
        places = names.searchsorted(each).clip(max=len(names) - 1)
        own.append(
            np.where(each == NO_STATE, NO_STATE, np.where(names[places] == each, places, _UNKNOWN))
        )
    return _Numbered(numbers, own, names)


def _spelling(state: Any) -> str:
    """A column that mixes numbers and text is read as text, so "1" and 1.0 name one state."""
    return str(int(state) if isinstance(state, float) and state.is_integer() else state)


def _number_objects(states: list[Any], uses: Sequence[list[Any]]) -> _Numbered:
    def numbers_of(cells: list[Any], numbers: dict[Any, int]) -> Ints:
        return np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells))

    names = [*dict.fromkeys(states)]
    for name in filter(is_missing_key, names):
        raise InputError(f"the table, row {states.index(name)}: its state is missing")
    numbers = dict(zip(names, range(len(names)), strict=True))
    by_spelling = {_spelling(name): number for name, number in numbers.items()}
    for cells in uses:
        for cell in dict.fromkeys(cells).keys() - numbers.keys():
            if is_missing_key(cell) or cell in (-1, "-1", ""):
                numbers[cell] = NO_STATE
            else:
                numbers[cell] = by_spelling.get(_spelling(cell), _UNKNOWN)
    own = [numbers_of(cells, numbers) for cells in uses]
    return _Numbered(numbers_of(states, numbers), own, np.fromiter(names, object, len(names)))


def _numbered(columns: dict[str, Array]) -> _Numbered:
    """The first column holds the states, and the others their uses."""
    integers = [_as_integers(values, name) for name, values in columns.items()]
    numeric = [each for each in integers if each]
    if len(numeric) == len(columns):
        (states, is_missing), *uses = numeric
        if is_missing is not None and is_missing.any():
            raise InputError(f"the table, row {is_missing.argmax()}: its state is missing")
        return _number_integers(states, [values for values, _ in uses])
    cells = [values.tolist() for values in columns.values()]
    try:
        return _number_objects(cells[0], cells[1:])
    except TypeError:
        raise InputError(
            f"the columns {list(columns)} hold values that cannot name a state"
        ) from None


def _check_uses(numbered: _Numbered, columns: Sequence[Array], is_reached: Array) -> None:
    is_known = np.append(is_reached, [False, True])  # for _UNKNOWN and for NO_STATE
    for numbers, values in zip(numbered.uses, columns, strict=True):
        if not (known := is_known.take(numbers)).all():
            row = known.argmin()
            (name,) = values[row : row + 1].tolist()
            name = int(name) if isinstance(name, float) else name
            raise InputError(
                f"the table, row {row}: it uses the state {name!r}, which no row reaches"
            )


def _goal_of(numbered: _Numbered, is_reached: Array, goal: Hashable) -> int:
    """Where every state is used there is a cycle, which the search for an order will name."""
    if goal is not None:
        candidates = np.flatnonzero(is_reached)
        for number, name in zip(candidates, numbered.names[candidates].tolist(), strict=True):
            if name == goal:
                return int(number)
        raise InputError(f"no row reaches the goal {goal!r}")
    is_unused = np.append(is_reached, False)
    for numbers in numbered.uses:
        is_unused[numbers] = False
    unused = np.flatnonzero(is_unused)
    if len(unused) > 1:
        first, second = numbered.names[unused[:2]].tolist()
        raise InputError(
            f"{len(unused):,} states are used by no row, such as {first!r} and {second!r}; "
            "say which is wanted with goal="
        )
    return int(unused[0] if len(unused) else numbered.states[0])


def _with_two_uses(numbered: _Numbered) -> tuple[Ints, Ints, Ints, Ints]:
    """The state and the two uses of each way, and for each state the one whose name it goes by.

    The table's rows come first. For each use beyond its second, a row gets a new state, whose one
    way adds up the uses before.
    """
    states, owners = [numbered.states], [np.arange(len(numbered.names))]
    none = np.full(len(numbered.states), NO_STATE)
    left, right = (*numbered.uses, none, none)[:2]
    lefts, rights = [], []
    for use in numbered.uses[2:]:
        full = np.flatnonzero((left != NO_STATE) & (right != NO_STATE) & (use != NO_STATE))
        new = sum(map(len, owners)) + np.arange(len(full))
        states.append(new)
        owners.append(numbered.states[full])
        lefts.append(left[full])
        rights.append(right[full])
        left = np.where((left == NO_STATE) & (use != NO_STATE), right, left)
        right = np.where(use != NO_STATE, use, right)
        left[full] = new
    if not lefts:
        return states[0], left, right, owners[0]
    joined = map(np.concatenate, (states, [left, *lefts], [right, *rights], owners))
    return tuple(joined)  # type: ignore[return-value]


@loop
def _group_ways(states: Ints, firsts: Ints) -> Ints:
    """The ways state by state: a counting sort."""
    ways, places = np.empty(len(states), np.int64), firsts.copy()
    for way in range(len(states)):
        ways[places[states[way]]] = way
        places[states[way]] += 1
    return ways


@loop
def _depth_first(
    ways: Ints, firsts: Ints, lefts: Ints, rights: Ints, goal: int, order: Ints
) -> int:
    """Fill `order` with all states, each after those that it uses, the goal's own first.

    Returns a state on a cycle, or -1 if there is none.
    """
    is_open, is_done = np.zeros(len(firsts), np.bool_), np.zeros(len(firsts), np.bool_)
    is_done[NO_STATE] = True
    next_way, stack, count = firsts.copy(), np.empty(len(order), np.int64), 0
    for start in range(-1, len(order)):
        stack[0] = goal if start < 0 else start
        depth = 0 if is_done[stack[0]] else 1
        while depth:
            state, waiting = stack[depth - 1], NO_STATE
            is_open[state] = True
            at = next_way[state]
            while at < firsts[state + 1] and waiting == NO_STATE:
                left, right = lefts[ways[at]], rights[ways[at]]
                if not is_done[left]:
                    waiting = left
                elif not is_done[right]:
                    waiting = right
                else:
                    at += 1
            next_way[state] = at
            if waiting == NO_STATE:
                is_done[state], order[count] = True, state
                count, depth = count + 1, depth - 1
            elif is_open[waiting]:
                return int(waiting)
            else:
                stack[depth] = waiting
                depth += 1
    return -1


@loop
def _in_order(
    ways: Ints, firsts: Ints, lefts: Ints, rights: Ints, order: Ints, result: Ints
) -> float:
    """Fill `result` with the number and the two steps of the ways of these states, in their order.

    Returns the most ways in one solution of the last state.
    """
    steps, most = np.full(len(firsts), NO_STATE), np.zeros(len(order) + 1)
    count = 0
    for step in range(len(order)):
        state = order[step]
        steps[state] = step
        for way in ways[firsts[state] : firsts[state + 1]]:
            left, right = steps[lefts[way]], steps[rights[way]]
            result[0, count], result[1, count], result[2, count] = way, left, right
            most[step] = max(most[step], min(1 + most[left] + most[right], 1e300))
            count += 1
    return float(most[-2])


def transitions_of(columns: dict[str, Array], goal: Hashable) -> Transitions:
    """For a table with rows. The first column holds the states, and the others their uses."""
    numbered = _numbered(columns)
    is_reached = np.zeros(len(numbered.names), bool)
    is_reached[numbered.states] = True
    _check_uses(numbered, [*columns.values()][1:], is_reached)
    last = _goal_of(numbered, is_reached, goal)
    states, lefts, rights, owners = (
        np.require(each, None, ["C", "W"]) for each in _with_two_uses(numbered)
    )
    counts = np.bincount(states, minlength=len(owners))
    firsts, order = starts_of(counts), np.empty(len(owners), np.int64)
    ways = _group_ways(states, firsts)
    if (on_cycle := _depth_first(ways, firsts, lefts, rights, last, order)) >= 0:
        (name,) = numbered.names[owners[[on_cycle]]].tolist()
        raise InputError(f"the state {name!r} depends on itself: the table has a cycle")
    order = order[: (order == last).argmax() + 1]
    own_firsts = starts_of(counts[order])
    result = np.empty((3, own_firsts[-1]), np.int64)
    most_rows = _in_order(ways, firsts, lefts, rights, order, result)
    rows, lefts, rights = result
    if len(states) > len(numbered.states):
        rows[rows >= len(numbered.states)] = NO_ROW
    return Transitions(own_firsts, lefts, rights, rows, numbered.names[owners[order]], most_rows)
