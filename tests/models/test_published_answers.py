"""Other people's models, against their published answers."""

import gzip
import json

import numpy as np
import pytest

from paretobench import all_of, approximation_error, solve
from paretobench.bench.solvers.builtin import build_model
from paretobench.formats.collections import as_river
from paretobench.generators.models import river_model


def cases(data, name):
    with gzip.open(data / name) as file:
        return json.load(file)


def test_napos_published_front(data):
    (record,) = (each for each in cases(data, "rivers/rivers.json.gz") if each["name"] == "napo")
    sets, model, _ = river_model(*as_river(record, 1)[1:])
    points = solve(build_model(sets, model)).points * np.where(record["maximize"], -1, 1)
    published = np.array(record["front"])
    assert len(points) == len(published)
    for first, second in ((points, published), (published, points)):
        sizes = abs(published).max(axis=0)
        assert (
            approximation_error(first / sizes, second / sizes, maximize=record["maximize"]) < 1e-5
        )


@pytest.mark.parametrize("name", ["pisinger", "mobkp", "mobkp-large"])
def test_published_knapsacks(data, name):
    for case in cases(data, f"knapsack/{name}.json.gz"):
        items = np.array(case["items"])
        profits = range(1, items.shape[1])
        model = all_of(np.stack((0 * items, items), axis=1))
        found = solve(
            model,
            maximize=dict.fromkeys(profits, True),
            limit={0: case["capacity"]},
            objectives=profits,
        )
        assert sorted(found.points[:, 1:].tolist()) == sorted(
            case.get("front") or [[case["optimum"]]]
        )
        assert ([*found.choices(-1).values()] @ items).tolist() == found.points[-1].tolist()
