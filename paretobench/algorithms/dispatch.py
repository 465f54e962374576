"""Running any registered algorithm on two fronts."""

from paretobench.algorithms.base.job import Job, Sum
from paretobench.algorithms.base.reduction import compact_frame, plain_frame, solve_on_arrays
from paretobench.algorithms.parameters import DEFAULTS
from paretobench.algorithms.registry import ALGORITHMS, Algorithm
from paretobench.errors import UnsupportedError
from paretobench.primitives.types import Points


def solve(algorithm: Algorithm, p: Points, q: Points, job: Job) -> Sum:
    """The exact Pareto sum of two non-empty fronts of one dtype, whose sums do not overflow."""
    if not algorithm.floats and p.dtype.kind == "f":
        raise UnsupportedError(
            f"{algorithm.name} adds only integers exactly; for real coordinates use the "
            "algorithm 'auto', or approximate with t (--t)"
        )
    if algorithm.kind == "points":
        result: Sum = algorithm.function(p, q, job)
        return result
    if job.params.get("inner", DEFAULTS["inner"]) != DEFAULTS["inner"]:
        job.inner = ALGORITHMS[job.params["inner"]].function
    frame = compact_frame(p, q) if algorithm.ours else plain_frame(p, q)
    frame.check(algorithm.entries_per_cell)
    return solve_on_arrays(algorithm.function, p, q, frame, job)
