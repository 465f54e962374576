"""Scripts that read two sets from text files and write their Pareto sum.

`python whole_process.py SCRIPT P Q OUT` runs one of SCRIPTS. The whole process is timed, so each
script imports only what it uses.
"""

import sys

import numpy as np


def _load(file: str) -> np.ndarray:
    try:
        return np.loadtxt(file, np.int64, ndmin=2)
    except ValueError:
        return np.loadtxt(file, np.float64, ndmin=2)


def _save(file: str, points: np.ndarray) -> None:
    np.savetxt(file, points, "%d" if points.dtype.kind == "i" else "%.17g")


def loadtxt_and_paretobench(p: str, q: str, out: str) -> None:
    from paretobench import pareto_sum

    _save(out, pareto_sum(_load(p), _load(q)))


def loadtxt_and_moocore(p: str, q: str, out: str) -> None:
    from sum_rivals import with_moocore

    _save(out, with_moocore(_load(p), _load(q)))


def pandas_and_moocore(p: str, q: str, out: str) -> None:
    import pandas as pd
    from sum_rivals import with_moocore

    # pandas' default parser can miss a float's last digit.
    frames = [
        pd.read_csv(file, sep=" ", header=None, float_precision="round_trip") for file in (p, q)
    ]
    total = with_moocore(*(frame.to_numpy() for frame in frames))
    pd.DataFrame(total).to_csv(out, sep=" ", header=False, index=False)


SCRIPTS = {
    "paretobench": loadtxt_and_paretobench,
    "loadtxt": loadtxt_and_moocore,
    "pandas": pandas_and_moocore,
}

if __name__ == "__main__":
    SCRIPTS[sys.argv[1]](*sys.argv[2:])
