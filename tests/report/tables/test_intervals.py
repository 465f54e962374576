import numpy as np
import pandas as pd
import pytest

from paretobench.report.tables.intervals import ratio_of_means


def pairs(above, below):
    keys = range(len(above))
    columns = {"key": keys, "instance": [f"i-{key}" for key in keys], "base_t": np.nan}
    cuts = {"timed_out": False, "base_timed_out": False}
    return pd.DataFrame(columns | cuts | {"time": above, "base_time": below})


def test_three_instances_get_students_interval():
    found = ratio_of_means(pairs([1.8, 2.0, 2.2], [1.0, 1.0, 1.0]))
    margin = np.exp(4.3027 * 0.1 / 3**0.5)  # t for two degrees of freedom; a deviation of 10%
    assert (found.interval.low, found.interval.high) == pytest.approx(
        (2 / margin, 2 * margin), 1e-4
    )


@pytest.mark.parametrize(("count", "alike"), [(3, 1), (10, 1), (200, 10)])
def test_intervals_hold_the_true_ratio_about_as_often_as_they_claim(count, alike):
    """`alike` neighbours share their noise, as routes with one via node do."""
    random = np.random.default_rng(count)
    held = 0
    for _ in range(150):
        sizes, above, below = random.lognormal(0, 0.3, (3, count // alike)).repeat(alike, axis=1)
        interval = ratio_of_means(pairs(3 * sizes * above, sizes * below)).interval
        held += interval.low <= 3 <= interval.high
    assert 0.9 <= held / 150 < 1
