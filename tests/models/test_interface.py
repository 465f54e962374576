"""What a model takes and refuses, and its answers at the edges."""

from decimal import Decimal

import numpy as np
import pytest
from oracle import in_turn
from small_sets import LONG, P, Q

from paretobench import all_of, one_of, scaled, solve


def test_a_model_does_not_change_with_its_input():
    for rows in (3, 5000):
        points, parts = np.column_stack((np.arange(rows), -np.arange(rows))), {}
        parts["a"] = points
        first = all_of(parts)
        points += 7
        second = all_of(parts)
        parts.clear()
        assert [solve(each).points[0].tolist() for each in (first, second, first)] == [
            [0, 0],
            [7, 7],
            [0, 0],
        ]


def test_nothing_fits():
    for found in (
        solve(all_of([P, Q]), limit=(2, None)),
        solve(all_of([P, Q]), limit=(3, 15), objectives=[0]),
        solve(all_of([P, []])),
        solve(all_of([P, one_of([])])),
        solve(all_of([[(0, 2), (2, 0)]] * 41), limit=(41, 41), objectives=[0]),
    ):
        assert (found.points.shape, found.to_frame().shape) == ((0, 2), (0, 2))
    with pytest.raises(IndexError, match="no solution 0"):
        found.choices(0)
    assert solve(one_of([all_of([]), [(1, -1)], []])).points.tolist() == [[0, 0], [1, -1]]


def test_short_decimals_add_exactly_beside_long_floats():
    found = solve(all_of([[(1.1, np.pi)], [(Decimal("2.2"), 1)]]), limit=(3.3, None))
    assert found.points.tolist() == [[3.3, np.pi + 1]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: all_of({"a": P, "b": [(1, 2, 3)]}),
            "part 'b' has 3 columns, but an earlier part has 2",
        ),
        (
            lambda: one_of([LONG[["size", "loss"]], LONG[["size", "loss"]].add_prefix("x")]),
            "part 1 has the columns",
        ),
        (lambda: all_of({"a": [(1, np.nan)]}), "part 'a', row 0: nan is not a finite"),
        (lambda: all_of(np.full((40, 2, 2), np.inf)), "part 0, row 0: inf"),
        (lambda: all_of([(1, 2), (3, 4)]), r"part 0 must have shape \(n, d\)"),
        (lambda: all_of(LONG), "one table; name the column"),
        (lambda: all_of(LONG, by="layr"), "did you mean 'layer'"),
        (
            lambda: all_of(LONG.assign(layer=[1, None, 1, 2, 2]), by="layer"),
            "row 1: its 'layer' is missing",
        ),
        (lambda: all_of(LONG[:0], by="layer"), "no rows to group"),
        (lambda: solve([[(1, 2)], [(3, 4)]]), "join them by all_of or one_of"),
        (lambda: solve({"a": LONG, "b": LONG}), "join them by all_of or one_of"),
        (lambda: one_of([[all_of([P]), P]]), "part 0 holds several sets"),
        (lambda: solve(P, objectives={0: True, 1: False}), "takes a list of columns"),
        (lambda: solve(P, maximize="t"), "as in {'t': True}"),
        (
            lambda: all_of([LONG[["size", "loss"]], [(1, 0)], LONG[["loss", "size"]]]),
            "part 1 does not name its columns",
        ),
        (lambda: all_of(P, by="layer"), "columns have names"),
        (lambda: all_of({"a": solve(P)}), "part 'a' is a result of solve; pass the model itself"),
        (lambda: solve(solve(P)), "or its .points as a set"),
        (lambda: one_of(solve(P)), "is a result of solve"),
        (lambda: one_of(5), "a list or a dict"),
        (lambda: scaled(P, (1, -1)), "column 1 must be a finite number of at least 0, not -1"),
        (lambda: scaled(P, (1, 2, 3)), "factors has 3 values, but there are 2 columns"),
        (lambda: solve(all_of(LONG, by="layer"), objectives=["los"]), "unknown column 'los'"),
        (lambda: solve(P, objectives=[2]), "count from 0 to 1"),
        (lambda: solve(P, objectives=[]), "at least one column"),
        (lambda: solve(P, limit={"size": 1}), "do not name their columns"),
        (
            lambda: solve(all_of({"far": one_of({"big": all_of([[(2**62, 0)]] * 2)}), "near": P})),
            "part 'big' of part 'far' is too large: its sum in column 0 would overflow int64",
        ),
        (lambda: solve(all_of({"x": scaled([(0, -(2**40))], 2**40)})), "part 'x' is too large"),
        (lambda: solve(all_of([[(1e308, 0.5)]] * 2)), "overflow float64"),
        (
            lambda: solve(all_of([[(0.5, 1)], [(2**53 + 1, 0)]])),
            "part 1 has integers that float64 would round",
        ),
    ],
)
def test_errors_name_the_part(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_sums_at_the_ends_of_int64():
    far = 2**62 - 1
    sets = [[(far, -far), (-far, far), (0, 1)]] * 2
    found = solve(all_of(sets), limit=(2 * far - 1, None), objectives=[1])
    assert found.points.tolist() == [[far, 1 - far]]
    assert solve(all_of(sets)).points.tolist() == in_turn(*sets).tolist()
