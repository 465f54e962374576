"""References: the exact answers that rows are checked against.

The paper's algorithms and outside solvers are checked against `auto`, which is fast. Ours share
kernels with one another, so they are checked against one of the paper's whenever one can finish.
"""

from collections.abc import Callable, Mapping
from typing import Any

from paretobench.algorithms.registry import ALGORITHMS
from paretobench.bench.planning.tasks import Setting
from paretobench.formats.instance import Instance
from paretobench.primitives.types import Points

SECONDS_PER_PAIR = {"bsc": 1e-9, "sc": 3e-9}
"""The published references, with a lower bound on their time: it only spares certain time-outs."""
OUR_REFERENCES = ("auto", "bnb", "band")
"""Our algorithms that can be subquadratic, the likeliest first."""
SLOW_SECONDS = 1.0
SAMPLE_SIZE = 32
"""The rows or points that a spot check of a sum starts from."""
EQUALS = "equals the reference"


def is_ours(algo: str) -> bool:
    return algo in ALGORITHMS and ALGORITHMS[algo].ours


def is_independent(setting: Setting, reference: str) -> bool:
    """Whether there is a reference, and it shares no kernels with the setting's algorithm."""
    are_both_ours = is_ours(setting.algo) and is_ours(reference)
    return reference not in ("", setting.algo) and not are_both_ours


def stand_ins_shown_by(row: Mapping[str, Any]) -> dict[str, str]:
    """A published algorithm, with the one of ours that this row has shown to give the same sum."""
    if row.get("checked") != EQUALS or row["status"] != "ok":
        return {}
    both = (row["algo"], row["reference"]), (row["reference"], row["algo"])
    return {slow: fast for slow, fast in both if slow in SECONDS_PER_PAIR and is_ours(fast)}


class References:
    """The exact answers of one instance by algorithm, or why there is none. Each is tried once.

    `stand_ins` maps slow algorithms to fast ones whose answer they have equalled under the same
    code version. The fast one then stands in, so that resuming costs no second slow call.
    """

    def __init__(self, instance: Instance, timeout: float, stand_ins: Mapping[str, str]) -> None:
        is_planar = instance.p.shape[1] == 2 and not instance.layout.model
        pairs = len(instance.p) * len(instance.q) if is_planar else 0
        self.are_slow = pairs * SECONDS_PER_PAIR["bsc"] > SLOW_SECONDS
        self._is_pair, self._stand_ins = instance.is_pair, dict(stand_ins)
        self._capable = [name for name, each in ALGORITHMS.items() if is_planar or each.any_sum]
        self._has_stated_answer = any(each is not None for each in instance.layout.stated)
        self._answers: dict[str, Points] = {}
        self._failures = {
            algo: "would time out"
            for algo, seconds in SECONDS_PER_PAIR.items()
            if pairs * seconds > timeout and algo not in stand_ins
        }

    def choose(
        self, setting: Setting, solve: Callable[[str], Points | str]
    ) -> tuple[str, Points | None]:
        """The algorithm and the answer to check `setting` against, or "" and None.

        `solve(algo)` gives the exact answer, or the reason why there is none.
        """
        for algo in self._candidates(setting):
            if algo not in self._answers and algo not in self._failures:
                source = self._stand_ins.get(algo, algo)
                result = self._answers[source] if source in self._answers else solve(source)
                if isinstance(result, str):
                    self._failures[algo] = result
                else:
                    self._answers[algo] = self._answers[source] = result
            if algo in self._answers:
                return algo, self._answers[algo]
        return "", None

    def learn(self, setting: Setting, status: str, answer: Points | None) -> None:
        """Take note of an exact row, which shows what its algorithm would give as a reference."""
        if setting.mode != "exact" or setting.algo not in (*SECONDS_PER_PAIR, *OUR_REFERENCES):
            return
        if status == "ok" and answer is not None:
            self._answers.setdefault(setting.algo, answer)
        elif status == "timeout":
            self._failures.setdefault(setting.algo, "timed out")

    def describe(self, setting: Setting, reference: str) -> str:
        """The column `checked` of a row that has passed its check against `reference`."""
        tried = self._candidates(setting)
        failed = [f"{algo} {self._failures[algo]}" for algo in tried if algo in self._failures]
        why = f"({'; '.join(failed) or 'no other algorithm takes it'})"
        text = EQUALS if setting.t is None else f"meets the {setting.mode} bounds"
        if not reference:
            text = f"no reference {why}"
        elif reference == setting.algo:
            text += f", but against itself {why}"
        elif not is_independent(setting, reference):
            text += f", which shares kernels with it {why}"
        if setting.t and reference and setting.algo != "auto" and not self._is_pair:
            text += ", but its points are not traced to sums"
        if self._has_stated_answer and not setting.t:
            text += "; has the stated front size or optimum"
        if is_independent(setting, reference):
            return text
        sample = (
            f"{SAMPLE_SIZE} rows" if self._is_pair else "its points, and of the sums near them,"
        )
        return f"a sample of {sample} agrees with brute force; {text}"

    def _candidates(self, setting: Setting) -> list[str]:
        """The algorithms that could be the setting's reference, best first."""
        at_hand = {*self._answers, *self._stand_ins}
        published = sorted(SECONDS_PER_PAIR, key=lambda algo: algo not in at_hand)
        order = [*published, *OUR_REFERENCES] if is_ours(setting.algo) else ["auto", *published]
        order = [algo for algo in order if algo in self._capable]
        others = [algo for algo in order if algo != setting.algo]
        if setting.t is not None and setting.algo in order:
            return [*others, setting.algo]  # its own exact answer still tests an approximation
        return others
