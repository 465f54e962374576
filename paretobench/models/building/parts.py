"""Building a model: `all_of`, `one_of` and `scaled`. Each checks and copies what it is given."""

import weakref
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from paretobench.core.reading import parts as reading
from paretobench.core.reading.values import agreed_units
from paretobench.core.request import by_position, for_each, is_many
from paretobench.errors import InputError
from paretobench.models.building.nodes import Block, Node, Part, Rows, part_name, reordered
from paretobench.primitives.packed import FEW_SETS, starts_of

_INT64 = np.dtype(np.int64)
_SHARED_FROM_BYTES = 1 << 14
"""An array of this size is copied only once, however many parts it stands in."""
_copies: "weakref.WeakValueDictionary[int, Rows]" = weakref.WeakValueDictionary()


class Model:
    """A problem made of choices, for `solve` or as a part of a larger one. It never changes."""

    __slots__ = ("_node",)

    def __init__(self, node: Node) -> None:
        self._node = node

    def __repr__(self) -> str:
        node = self._node
        count = len(node.block.starts) - 1 if node.block else len(node.parts)
        return f"<{node.kind} of {count:,} part{'s' * (count != 1)}>"

    def __deepcopy__(self, _: object) -> "Model":
        return self


def _holds_parts(given: Any) -> bool:
    values = given.values() if isinstance(given, Mapping) else given
    if not isinstance(given, Mapping | list | tuple):
        return getattr(given, "ndim", 0) > 2
    return any(
        type(each) is Model
        or len(getattr(each, "shape", ())) > 1
        or (isinstance(each, list | tuple) and any(isinstance(row, list | tuple) for row in each))
        for each in values
    )


def as_part(given: Any, name: str) -> Part:
    """The node of a model, or a copy of a set."""
    if type(given) is Model:
        return given._node
    try:
        rows = Rows.of(reading.read_part(given, name))
    except ValueError:
        if _holds_parts(given):
            raise InputError(f"{name} holds several sets; join them by all_of or one_of") from None
        raise
    if len(rows.data) < _SHARED_FROM_BYTES:
        return rows
    known = _copies.get(id(given))
    if known and known.equals(rows):
        return known
    _copies[id(given)] = rows
    return rows


def _listed(kind: str, parts: Any) -> tuple[Sequence[Hashable] | None, Any]:
    """The keys of the parts if they have any, and the parts."""
    if type(parts) is list or type(parts) is tuple:
        return None, parts
    if type(parts) is dict:
        return tuple(parts), parts.values()
    if isinstance(parts, Mapping) or (hasattr(type(parts), "iloc") and parts.ndim == 1):
        return [*parts.keys()], [part for _, part in parts.items()]
    if reading.is_table(parts):
        advice = "name the column that tells its sets apart, as in by='layer'"
        raise InputError(f"{kind} got one table; {advice if kind == 'all_of' else 'pass [table]'}")
    if (
        isinstance(parts, str | bytes)
        or not isinstance(parts, Iterable)
        or getattr(parts, "shape", None) == ()
    ):
        raise InputError(f"{kind} takes a list or a dict of parts, not {parts!r:.60}")
    return None, parts if type(parts) is np.ndarray else [*parts]


def _of_block(block: Block, keys: Sequence[Hashable] | None) -> Node:
    rows, sets = block.rows, len(block.starts) - 1
    node = Node("all_of", (), keys, rows.width, rows.columns, float(sets), keys is not None)
    node.block, node.units = block, rows.units
    return node


def _aligned(part: Part, columns: tuple[str, ...], name: str) -> Part:
    if sorted(columns) != sorted(part.columns or ()):
        own = list(part.columns or ())
        raise InputError(f"{name} has the columns {own}, but an earlier part has {list(columns)}")
    return reordered(part, columns)


def _node(kind: Any, keys: Sequence[Hashable] | None, given: Iterable[Any]) -> Node:
    parts: list[Part] = []
    width, columns, is_named, adds = 0, None, False, kind == "all_of"
    terms, was_reordered, units = 0.0, False, None
    for each in given:
        if type(each) is Model:
            part: Part = each._node
        elif (
            type(each) is np.ndarray
            and each.dtype == _INT64
            and each.ndim == 2
            and 0 < each.nbytes < _SHARED_FROM_BYTES
        ):
            part = Rows(each, False)  # there is nothing to check
        else:
            part = as_part(each, part_name(keys, len(parts)))
        if part.columns is not columns and part.columns:
            columns = columns or part.columns
            if part.columns != columns:
                part = _aligned(part, columns, f"{kind}: {part_name(keys, len(parts))}")
                was_reordered = True
        if part.width != width and part.width and (width := width or part.width) != part.width:
            raise InputError(
                f"{kind}: {part_name(keys, len(parts))} has {part.width} columns, but an earlier "
                f"part has {width}"
            )
        if part.units:
            units = agreed_units(
                units or {}, part.units, "an earlier part", f"{kind}: {part_name(keys, len(parts))}"
            )
        if adds:
            terms += part.terms
        elif part.terms > terms:
            terms = part.terms
        is_named = is_named or part.is_named
        parts.append(part)
    for place, part in enumerate(parts) if was_reordered else ():
        if part.width and not part.columns:
            raise InputError(
                f"{kind}: {part_name(keys, place)} does not name its columns, and the other parts "
                "have theirs in different orders; name them, or use one order"
            )
    is_named = is_named or (adds and keys is not None)
    return Node(kind, parts, keys, width, columns, terms, is_named, units=units)


def all_of(parts: Any, *, by: Hashable = None) -> Model:
    """A choice from every part, added up.

    Args:
        parts: Models, or sets as `pareto_sum` takes them: in a list or any iterable, in a dict, or
            as an array of shape (m, k, d). A key of a dict names its part in `choices`.
        by: With this, `parts` is one long table, and each value of this column names a set.

    Raises:
        ValueError: For parts of different widths or column names, or a set that is none.

    >>> from paretobench import solve
    >>> solve(all_of({"up": [(14, 310), (10, 640)], "down": [(8, 90)]})).choices(0)
    {'up': 1, 'down': 0}
    """
    if by is not None:
        read, keys, sizes, rows = reading.read_long_table(parts, by)
        block = Block(Rows.of(read), starts_of(sizes), rows)
        return Model(_of_block(block, keys))
    names, given = _listed("all_of", parts)
    if len(given) > FEW_SETS and (
        together := reading.read_together(given if names is None else [*given])
    ):
        block = Block(Rows.of(together[0]), together[1])
        return Model(_of_block(block, names))
    return Model(_node("all_of", names, given))


def one_of(parts: Any, *, name: Hashable = None) -> Model:
    """One of the parts.

    Args:
        parts: As for `all_of`.
        name: Names this decision in `choices`, which gives the key or position of the part taken.

    >>> from paretobench import solve
    >>> best = solve(one_of({"bus": [(3, 50)], "walk": [(0, 90)], "taxi": [(20, 55)]}, name="by"))
    >>> [best.choices(i) for i in range(len(best))]
    [{'by': 'walk'}, {'by': 'bus'}]
    """
    node = _node("one_of", *_listed("one_of", parts))
    if name is not None:
        if not isinstance(name, Hashable):
            raise InputError(f"one_of: the name {name!r:.60} cannot be a key of a dict")
        node.name, node.is_named = name, True
    return Model(node)


def scaled(part: Any, factors: Any) -> Model:
    """A part with each column times a factor of at least 0.

    Args:
        part: A model or a set.
        factors: One for all columns, or one for each, or some by column name in a mapping.

    >>> from paretobench import solve
    >>> solve(scaled([(1, 4), (2, 3)], (10, 1))).points.tolist()
    [[10, 4], [20, 3]]
    """
    inner = as_part(part, "the scaled part")
    width, values = inner.width, factors
    if type(factors) not in (list, tuple) or len(factors) != width:
        listed = by_position("factors", factors, inner.columns, width, 1)
        width = width or (len(listed) if is_many(listed) else 0)
        values = for_each("factors", listed, width or 1, "columns")
    values = reading.read_factors(values)
    terms = inner.terms * max(1.0, *values) if values else 0
    node = Node("scaled", (inner,), None, width, inner.columns, terms, inner.is_named)
    node.factors, node.units = values, inner.units
    return Model(node)
