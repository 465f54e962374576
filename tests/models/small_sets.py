"""Two tiny sets and a long table, for tests of models."""

import pandas as pd

P, Q = [(0, 8), (6, 7)], [(3, 8), (4, 1), (7, 0)]
LONG = pd.DataFrame(
    {
        "layer": ["b", "a", "b", "a", "a"],
        "option": ["full", "full", "half", "half", "none"],
        "size": [8, 4, 4, 2, 0],
        "loss": [0, 0, 0.2, 0.1, 3.5],
    },
    index=[50, 40, 30, 20, 10],
)
