"""Which exact sum a row is judged against.

The paper's algorithms and outside solvers are judged against `auto`, which is fast. Ours share
kernels with one another, so they are judged against one of the paper's whenever one can finish.
"""

from collections.abc import Callable, Mapping
from typing import Any

from paretobench.algorithms.registry import ALGORITHMS
from paretobench.bench.planning.plan import Setting
from paretobench.primitives.types import Points

SECONDS_PER_PAIR = {"bsc": 1e-9, "sc": 3e-9}
"""On the low side: a forecast from these only spares time-outs that are certain."""
OURS = ("auto", "bnb", "band")
"""Those that can be subquadratic, the likeliest first."""
EQUALS = "equals the reference"


def is_ours(algo: str) -> bool:
    return algo in ALGORITHMS and ALGORITHMS[algo].ours


def is_independent(setting: Setting, reference: str) -> bool:
    """Whether a reference shares no kernels with the algorithm that it judges."""
    return reference not in ("", setting.algo) and not (
        is_ours(setting.algo) and is_ours(reference)
    )


class References:
    """The exact sums of one instance by algorithm, or why there is none. Each is tried once.

    `confirmed` maps slow algorithms to those whose sum they equalled in an earlier turn of the same
    code, so that going on does not cost a second slow call.
    """

    def __init__(
        self, pairs: int, timeout: float, confirmed: Mapping[str, str], is_planar: bool = True
    ) -> None:
        self._able = [name for name, each in ALGORITHMS.items() if is_planar or each.any_sum]
        self._stand_ins = dict(confirmed)
        self._sums: dict[str, Points] = {}
        self._failures = {
            algo: "would time out"
            for algo, cost in SECONDS_PER_PAIR.items()
            if pairs * cost > timeout and algo not in self._stand_ins
        }

    def choose(
        self, setting: Setting, solve: Callable[[str], Points | str]
    ) -> tuple[str, Points | None]:
        """The algorithm and the sum to judge `setting` against, or "" and None.

        `solve(algo)` gives the exact sum or the reason why not.
        """
        for algo in self._candidates(setting):
            self._try(algo, solve)
            if algo in self._sums:
                return algo, self._sums[algo]
        return "", None

    def learn(self, setting: Setting, status: str, exact: Points | None) -> None:
        """An exact row has just shown what its algorithm would give as a reference."""
        if setting.mode != "exact" or setting.algo not in (*SECONDS_PER_PAIR, *OURS):
            return
        if status == "ok" and exact is not None:
            self._sums.setdefault(setting.algo, exact)
        elif status == "timeout":
            self._failures.setdefault(setting.algo, "timed out")

    def describe(self, setting: Setting, reference: str) -> str:
        """The `checked` column."""
        tried = self._candidates(setting)
        failed = [f"{algo} {self._failures[algo]}" for algo in tried if algo in self._failures]
        why = f" ({'; '.join(failed) or 'no other algorithm takes it'})"
        if not reference:
            return "no: no reference" + why
        what = EQUALS if setting.t is None else f"meets the {setting.mode} bounds"
        if reference == setting.algo:
            return f"{what}, but against itself" + why
        if is_ours(setting.algo) and is_ours(reference):
            return f"{what}, which shares kernels with it" + why
        return what

    def _try(self, algo: str, solve: Callable[[str], Points | str]) -> None:
        if algo in self._sums or algo in self._failures:
            return
        source = self._stand_ins.get(algo, algo)
        outcome = self._sums[source] if source in self._sums else solve(source)
        if isinstance(outcome, str):
            self._failures[algo] = outcome
        else:
            self._sums[algo] = self._sums[source] = outcome

    def _candidates(self, setting: Setting) -> list[str]:
        at_hand = {*self._sums, *self._stand_ins}
        papers = sorted(SECONDS_PER_PAIR, key=lambda algo: algo not in at_hand)
        order = [*papers, *OURS] if is_ours(setting.algo) else [OURS[0], *papers]
        others = [algo for algo in order if algo != setting.algo and algo in self._able]
        # Its own exact sum still tests the approximation.
        itself = setting.t is not None and setting.algo in {*order} & {*self._able}
        return [*others, setting.algo] if itself else others


def confirmed_by(row: Mapping[str, Any]) -> dict[str, str]:
    """What a row adds to `confirmed`: a slow algorithm, with the one whose sum it equals."""
    if row.get("checked") != EQUALS or row["status"] != "ok":
        return {}
    both = (row["algo"], row["reference"]), (row["reference"], row["algo"])
    return {slow: fast for slow, fast in both if slow in SECONDS_PER_PAIR and is_ours(fast)}
