"""The rows that the options of `plot` and `compare` ask for."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from paretobench.errors import InputError, known_name
from paretobench.formats.config_values import comma_list
from paretobench.formats.solvers import params_in_words
from paretobench.report.rows.query import Rows, subset
from paretobench.report.wording import joined


def algo_and_options(name: str, rows: Rows) -> tuple[str, str]:
    """The algorithm, whose name may hold spaces, and the parameters after it."""
    if name in set(rows["algo"].unique()):
        return name, ""
    words = name.split()
    count = next((at for at, word in enumerate(words) if at and "=" in word), len(words))
    return " ".join(words[:count]), " ".join(words[count:])


def _has_params(text: str, cell: str) -> bool:
    """Whether the commas of an --algo value lie in a parameter of the column `params`."""
    return any("," in word and word in text for word in params_in_words(cell).split())


def _is_named(rows: Rows, name: str) -> "pd.Series[bool]":
    """Which rows an --algo value names. Its parameters are ignored in a table not yet prepared."""
    algo, options = algo_and_options(name, rows)
    is_own = rows["algo"].isin([algo])
    if not options or "options" not in rows:
        return is_own
    held = [*rows["options"][is_own].unique()]
    found = [each for each in held if set(options.split()) <= set(each.split())]
    if not found:
        named = joined(*(repr(f"{algo} {each}".strip()) for each in held)) or "other algorithms"
        raise InputError(f"no chosen row has {name!r}, only {named}")
    return is_own & rows["options"].isin(found)


@dataclass(frozen=True)
class Selection:
    """An empty tuple allows any value. A t leaves out the exact rows, unless `mode` has them."""

    algo: tuple[str, ...] = ()
    """Each is an algorithm, and after it perhaps some of its parameters."""
    family: tuple[str, ...] = ()
    n: tuple[float, ...] = ()
    t: tuple[float, ...] = ()
    mode: tuple[str, ...] = ()
    baseline: str = ""
    """Written like one of `algo`. Its rows stay, whatever `algo` says."""

    @property
    def narrows(self) -> bool:
        return any([self.algo, self.family, self.n, self.t, self.mode])

    def checked(self, table: pd.DataFrame) -> "Selection":
        """The selection with names as the rows spell them. A value in no row is an error."""

        def spelt(column: str, name: str, option: str = "") -> str:
            known = [*table[column].unique()]
            try:
                return name if name in known else known_name(column, name, known)
            except InputError:
                cause = f"no row has {name!r}, only {joined(*sorted(known))}"
                raise InputError(f"--{option or column}: {cause}") from None

        for column, wanted, other in (("t", self.t, "exact rows"), ("n", self.n, "mixed sizes")):
            held = sorted(float(each) for each in table[column].dropna().unique() if each)
            if lacking := [value for value in wanted if value not in held]:
                named = joined(*(f"{each:.12g}" for each in held)) or other
                raise InputError(f"--{column}: no row has {lacking[0]:.12g}, only {named}")

        def with_options(name: str, option: str) -> str:
            algo, options = algo_and_options(name, table)
            return f"{spelt('algo', algo, option)} {options}".strip()

        solvers = table[["algo", "params"]].drop_duplicates().to_numpy()
        whole = {algo for algo, _ in solvers}
        whole |= {text for text in self.algo for _, cell in solvers if _has_params(text, cell)}
        algos = [name for text in self.algo for name in comma_list(text, whole)]
        return replace(
            self,
            algo=tuple(with_options(name, "algo") for name in algos),
            family=tuple(spelt("family", name) for name in self.family),
            mode=tuple(spelt("mode", name) for name in self.mode),
            baseline=self.baseline and with_options(self.baseline, "baseline"),
        )

    def of(self, rows: Rows, *, with_exact_baseline: bool = False) -> Rows:
        """The chosen rows. An approximation may need the baseline's exact rows to stand against."""
        baseline, is_exact = algo_and_options(self.baseline, rows)[0], rows["mode"] == "exact"
        keep = pd.Series(True, rows.index)
        if self.algo:
            named = [_is_named(rows, name) for name in (*self.algo, self.baseline)]
            keep &= np.any(named, axis=0)
        if self.mode:
            keep &= rows["mode"].isin(self.mode)
        if self.t:
            keep &= rows["t"].isin(self.t) | (is_exact & ("exact" in self.mode))
        if with_exact_baseline:
            keep |= is_exact & rows["algo"].isin([baseline])
        if self.family:
            keep &= rows["family"].isin(self.family)
        if self.n:
            keep &= rows["n"].isin(self.n)
        if not keep.any():
            raise InputError("no row meets all of --algo, --family, --n, --t and --mode")
        return subset(rows, keep)
