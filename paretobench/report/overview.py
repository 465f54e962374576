"""What the rows show, in a few plain sentences."""

from collections.abc import Iterator

from paretobench.report import wording
from paretobench.report.claims.verdicts import Verdict, tally
from paretobench.report.rows.experiments import PAPERS_FAMILIES
from paretobench.report.rows.filters import (
    FAILURES,
    PAPERS_T,
    nearest_to_papers_t,
    unchecked,
    weakly_checked,
    with_known_error,
)
from paretobench.report.rows.query import Rows, split, timed, where
from paretobench.report.tables.intervals import LEAST_INSTANCES
from paretobench.report.tables.ratios import Ratio
from paretobench.report.tables.savings import savings
from paretobench.report.tables.speedups import speedups
from paretobench.report.wording import algorithm, counted, factor, listed, percent

_MOST_NAMED = 4


def checks(rows: Rows) -> str:
    """The number of runs, and how many passed their checks or failed in each way."""
    counts = rows["status"].value_counts()
    unknown, weak = len(unchecked(rows)), len(weakly_checked(rows))
    passed = counts.get("ok", 0) - unknown
    how = "on a sample, against related code, or of the bounds alone"
    caveat = f" For {weak:,} of them the check was weaker: {how}." if weak else ""
    if passed == len(rows):
        return f"Every result was checked and right ({counted(len(rows), 'run')}).{caveat}"
    parts = {
        "gave a wrong result": counts.get("wrong", 0),
        "passed the checks": passed,
        "could not be checked": unknown,
        "timed out": counts.get("timeout", 0),
        "ran out of memory": counts.get("memory", 0),
        "ended in an error": counts.get("error", 0),
        "did not start": counts.get("skipped", 0) + counts.get("unsupported", 0),
    }
    told = (f"{count:,} {what}" for what, count in parts.items() if count)
    return f"Of {counted(len(rows), 'run')}, {listed(told)}.{caveat}"


def exactness(rows: Rows) -> str:
    """What approximations were checked against, and what that does not say about time."""
    approximate = where(rows, status="ok").dropna(subset="t")
    references = [str(name) for name in approximate["reference"].unique() if name]
    if not references:
        return ""
    named = listed(
        "our own algorithm auto" if name == "auto" else algorithm(name)
        for name in sorted(references, reverse=True)
    )
    sentence = f"Δ and the exact output refer to the true sum, computed for the check by {named}."
    exact = timed(where(rows, mode="exact"))
    if not {*approximate["algo"].unique()} & {*exact["algo"].unique(), *references}:
        sentence += (
            " What approximating saves is not measured yet: that takes the same algorithm's exact "
            "time, from run with --mode exact."
        )
    return sentence


def unusable_rows(rows: Rows) -> Iterator[str]:
    """Remarks on the rows that failed, and on those without a time."""
    counts = rows["status"].value_counts()
    if failed := [f"{counts[status]:,} {status}" for status in FAILURES if counts.get(status)]:
        yield f"Failed rows, which no curve includes: {wording.joined(*failed)}."
    for algo, untimed in split(where(rows, status="ok", time=0), "algo"):
        yield (
            f"Left out {counted(len(untimed), 'row')} of {wording.printable(algo)} with a time of "
            "0 seconds; `paretobench run` measures them again."
        )


def _lead(rival: Ratio, is_first: bool) -> str:
    """The sentence on `auto` against its fastest exact rival on one workload."""
    size = wording.size(rival.pairs)
    if rival.n and rival.estimate.instances == 1:
        size += ", one instance"
    family, _, network = rival.workload.partition(", ")
    place = (
        f"routes ({network}; {size})"
        if family == "route" and network
        else f"{rival.workload} ({size})"
    )
    lead = f"{rival.estimate.value.text(factor)} as fast as {algorithm(rival.algo)}"
    if not is_first:
        return f"On {place}, it is {lead}."
    return (
        f"On {place}, our exact algorithm, auto, is {lead}, the fastest published exact algorithm "
        "that ran."
    )


def _speed(rows: Rows) -> Iterator[str]:
    """The leads of `auto`; without any, the times of a few settings, at one t if need be."""
    rivals = [each.exact[0] for each in speedups(rows).values() if each.exact]
    if rivals := [each for each in rivals if not each.is_discredited][:_MOST_NAMED]:
        yield from (_lead(each, each is rivals[0]) for each in rivals)
        return
    rows = where(rows, status="ok")
    if rows["setting"].nunique() > _MOST_NAMED:
        rows = where(rows, mode=("weak", "strong"))
        rows = where(rows, t=nearest_to_papers_t(rows["t"].unique()))
    for name, runs in split(rows, "setting") if rows["setting"].nunique() <= _MOST_NAMED else []:
        runs = where(runs, n=runs["n"].max())
        times = runs.groupby("workload", observed=True)["time"].mean()
        span = " to ".join(dict.fromkeys(map(wording.duration, (times.min(), times.max()))))
        size = f" at {wording.size(runs)}" if runs["n"].any() else ""
        yield f"{name} takes {span}{size}."


def _approximation(rows: Rows) -> Iterator[str]:
    found = (each.approximating for each in savings(where(rows, family=PAPERS_FAMILIES)))
    at_largest_n = {each.workload: each for each in found}
    if gains := [
        f"{each.estimate.value.text(factor)} on {each.workload} "
        f"({algorithm(each.algo)}, {wording.size(each.pairs)})"
        for each in at_largest_n.values()
        if not each.is_discredited
    ]:
        yield f"Allowing an error of {2 * PAPERS_T} speeds the same algorithm up {listed(gains)}."
    if len(known := with_known_error(rows).dropna(subset="sets")):
        errors = known["delta"] / (known["sets"] * known["t"])
        bound = wording.bound(known["sets"])
        sentence = f"The error Δ is {percent(errors.mean())} of its bound {bound} on average"
        sentence += f", and {percent(errors.max())} at most."
        if known["t"].nunique() == 1:
            sentence += f" The output has {percent(known['share'].mean())} of the exact points."
        yield sentence


def _claims(verdicts: list[Verdict]) -> str:
    if any(verdict.outcome.is_measured for verdict in verdicts):
        return f"Of the paper's {len(verdicts)} claims: {tally(verdicts)}."
    return (
        f"These runs decide none of the paper's {len(verdicts)} claims, which take larger "
        f"input and {LEAST_INSTANCES} instances of each size."
    )


def sentences(rows: Rows, verdicts: list[Verdict]) -> list[str]:
    """Speed, approximation and the paper's claims, as far as the rows tell."""
    found = [*_speed(rows), *_approximation(rows), exactness(rows), _claims(verdicts)]
    return [*filter(None, found)]
