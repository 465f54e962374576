"""Building a model: `all_of`, `one_of` and `scaled`. Each checks and copies what it is given."""

import itertools
import weakref
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from paretobench.core.reading import parts as reading
from paretobench.core.reading.values import agreed_units
from paretobench.core.request import by_position, flag, for_each, is_labelled, is_many
from paretobench.errors import InputError
from paretobench.models.building.needed import refuse_faults
from paretobench.models.building.nodes import (
    Block,
    Columns,
    Node,
    Part,
    Rows,
    from_the_leaves,
    part_name,
    reordered,
)
from paretobench.models.solutions import Solutions
from paretobench.primitives.packed import FEW_SETS, starts_of
from paretobench.tables.model_tables import Faults
from paretobench.tables.table import counted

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
        return f"<{node.kind} of {counted(count, 'state' if node.transitions else 'part')}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle meets every node after its parts, so it does not recurse with the depth."""
        return _of_last, ([*from_the_leaves(self._node)],)

    def __deepcopy__(self, _: object) -> "Model":
        return self


def _of_last(nodes: Sequence[Node]) -> Model:
    return Model(nodes[-1])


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
    if isinstance(given, Solutions):
        raise InputError(
            f"{name} is a result of solve; pass the model itself to keep its choices, "
            "or its .points as a set"
        )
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
    if isinstance(parts, Model | Solutions):
        as_part(parts, "its argument")
        raise InputError(f"{kind} takes a list or a dict of parts; pass [model] for a single one")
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


def _of_block(block: Block, keys: Sequence[Hashable] | None, optional: bool) -> Node:
    if optional:
        block = block.with_option_to_leave_out()
    rows, sets = block.rows, len(block.starts) - 1
    node = Node("all_of", (), keys, rows.width, rows.columns, float(sets), keys is not None)
    node.block, node.units, node.faults = block, rows.units, rows.faults
    return node


def _shared_columns(kind: str, keys: Sequence[Hashable] | None, parts: list[Part]) -> Columns:
    """The named columns that all parts have. A part may lack one only because of a fault in it."""
    named = [(place, part) for place, part in enumerate(parts) if part.columns]
    first = named[0][1]
    columns = first.columns or ()
    for place, part in named:
        own = part.columns or ()
        lacking = {*columns} - {*own, *(part.faults or ())}
        surplus = {*own} - {*(first.columns or ()), *(first.faults or ())}
        shared = tuple(name for name in columns if name in own)
        if lacking or surplus or not shared:
            raise InputError(
                f"{kind}: {part_name(keys, place)} has the columns {list(own)}, but an earlier "
                f"part has {list(columns)}"
            )
        columns = shared
    return columns


def _aligned(kind: str, keys: Sequence[Hashable] | None, parts: list[Part]) -> list[Part]:
    """Parts whose named columns differ, with the same columns in the same order."""
    columns = _shared_columns(kind, keys, parts)
    assert columns
    for place, part in enumerate(parts):
        if part.width and not part.columns:
            raise InputError(
                f"{kind}: {part_name(keys, place)} does not name its columns, and the other parts "
                "have theirs in different orders; name them, or use one order"
            )
    return [p if p.columns in (None, columns) else reordered(p, columns) for p in parts]


def _faults_of(keys: Sequence[Hashable] | None, parts: list[Part]) -> Faults:
    """The faults of all parts. Text in a column is one if another part has numbers there."""
    numeric = {name for part in parts for name in part.columns or ()}
    faults: dict[str, str] = {}
    for place, part in enumerate(parts):
        for name, message in (part.faults or {}).items():
            if not message and name in numeric and name not in (part.columns or ()):
                message = f"{part_name(keys, place)} holds no numbers in column {name!r}"
            faults[name] = faults.get(name) or message
    return faults


def _node(kind: Any, keys: Sequence[Hashable] | None, given: Iterable[Any]) -> Node:
    parts: list[Part] = []
    columns, are_aligned, has_faults = None, True, False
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
        if part.columns:
            columns = columns or part.columns
            are_aligned = are_aligned and part.columns == columns
            has_faults = has_faults or bool(part.faults)
        parts.append(part)
    adds = kind == "all_of"
    node = Node(kind, parts, keys, 0, columns, 0.0, adds and keys is not None)
    if has_faults:
        node.faults = _faults_of(keys, parts)
    if not are_aligned:
        node.parts = _aligned(kind, keys, parts)
        node.columns = next(part.columns for part in node.parts if part.columns)
    for place, part in enumerate(node.parts):
        if part.width != node.width and part.width:
            if node.width:
                refuse_faults(node, None)  # a column that was left out may be the cause
                raise InputError(
                    f"{kind}: {part_name(keys, place)} has {part.width} columns, but an earlier "
                    f"part has {node.width}"
                )
            node.width = part.width
        if part.units:
            name = f"{kind}: {part_name(keys, place)}"
            node.units = agreed_units(node.units or {}, part.units, "an earlier part", name)
        if adds:
            node.terms += part.terms
        elif part.terms > node.terms:
            node.terms = part.terms
        if part.is_named:
            node.is_named = True
    return node


def all_of(parts: Any, *, by: Any = None, optional: bool = False) -> Model:
    """A choice from every part, added up.

    Args:
        parts: Models, or sets as `pareto_sum` takes them: in a list or any iterable, in a dict, or
            as an array of shape (m, k, d). A key of a dict names its part in `choices`.
        by: With this, `parts` is one long table, and each value of this column names a set. With
            a list of columns, a set's name is a tuple.
        optional: Any part may be left out, and its choice is then None. In a table without `by`,
            each row is a part.

    Raises:
        ValueError: For parts of different widths or column names, or a set that is none.

    >>> from paretobench import solve
    >>> solve(all_of({"up": [(14, 310), (10, 640)], "down": [(8, 90)]})).choices(0)
    {'up': 1, 'down': 0}
    """
    optional = optional is not False and flag("optional", optional)
    if by is not None or (optional and reading.is_table(parts)):
        read, names, sizes, rows = reading.read_long_table(parts, by)
        return Model(_of_block(Block(Rows.of(read), starts_of(sizes), rows), names, optional))
    keys, given = _listed("all_of", parts)
    if len(given) > FEW_SETS and (
        together := reading.read_together(given if keys is None else [*given])
    ):
        return Model(_of_block(Block(Rows.of(together[0]), together[1]), keys, optional))
    if optional:
        given = [*map(_optional, keys or itertools.count(), given)]
    return Model(_node("all_of", keys, given))


def _optional(key: Hashable, given: Any) -> Model:
    """A part or nothing. The choice is None or else a set's row; for a model it is True."""
    part = as_part(given, f"part {key!r}")
    if isinstance(part, Node) or not part.width:
        return one_of({None: all_of([]), True: given}, name=key)
    return Model(_of_block(Block(part, starts_of([part.count])), [key], optional=True))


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
    if inner.faults and is_many(factors):
        refuse_faults(inner, [*factors.keys()] if is_labelled(factors) else None)
    if type(factors) not in (list, tuple) or len(factors) != width:
        listed = by_position("factors", factors, inner.columns, width, 1)
        width = width or (len(listed) if is_many(listed) else 0)
        values = for_each("factors", listed, width or 1, "columns")
    values = reading.read_factors(values)
    terms = inner.terms * max(1.0, *values) if values else 0
    node = Node("scaled", (inner,), None, width, inner.columns, terms, inner.is_named)
    node.factors, node.units, node.faults = values, inner.units, inner.faults
    return Model(node)
