"""`recurrence`: the table of a dynamic programme as a model."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from paretobench.core.reading import parts as reading
from paretobench.core.request import is_many
from paretobench.errors import InputError
from paretobench.models.building.nodes import Block, Node, Rows
from paretobench.models.building.parts import Model
from paretobench.models.building.transitions import NO_ROW, transitions_of
from paretobench.primitives import switch
from paretobench.tables.model_tables import key_column
from paretobench.tables.objects import array_of


def recurrence(
    table: Any,
    *,
    state: Hashable = "state",
    uses: Any = (),
    goal: Hashable = None,
) -> Model:
    """The solutions of a dynamic programme: all ways to reach its goal.

    Args:
        table: A frame or a dict of arrays, in any row order. Each row is one way to reach its
            state. It costs its other numeric columns, plus one solution of each state that it uses.
        state: The column with the state that a row reaches. States are integers or text.
        uses: The column or columns with the states that a row uses. A missing value, or -1 among
            integers, names no state.
        goal: The state whose solutions are wanted. By default, the only one that no row uses.

    `choices` gives the row taken at each state of a solution, counted from 0.

    Raises:
        ValueError: For a state that is used but never reached, a cycle, or several possible goals.

    Complexity: linear in the rows, or O(n log n) if the states are widely spaced integers.

    >>> from paretobench import solve
    >>> legs = {"to": ["pass", "pass", "lake"], "from": [None, None, "pass"]}
    >>> costs = {"km": [14, 10, 8], "m": [310, 640, 90]}
    >>> solve(recurrence(legs | costs, state="to", uses="from")).choices(0)
    {'pass': 1, 'lake': 2}
    """
    names = [state, *(uses if is_many(uses) else [uses])]
    read = reading.table_with_keys(table, names)
    options = ["state"] + ["uses"] * (len(names) - 1)
    keys = [key_column(read, *each) for each in zip(names, options, strict=True)]
    if len({*keys}) < len(keys):
        raise InputError(f"state and uses must name different columns, not {names}")
    if not read.size:
        raise InputError("the table has no rows")
    columns = {read.names[c]: array_of(read, c).values for c in keys}
    transitions = switch.run(transitions_of, columns, goal)
    is_added = transitions.rows == NO_ROW
    costs = reading.read_costs(read, keys, transitions.rows[~is_added], table)
    if is_added.any():
        points = np.zeros((len(is_added), costs.points.shape[1]), costs.points.dtype)
        points[~is_added] = costs.points
        costs = costs._replace(points=points)
    rows = Rows.of(costs)
    node = Node("recurrence", (), None, rows.width, rows.columns, transitions.most_rows, True)
    node.block, node.transitions = Block(rows, transitions.firsts), transitions
    node.units, node.faults = rows.units, rows.faults
    return Model(node)
