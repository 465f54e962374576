"""What the rows show, in a few plain sentences."""

from collections.abc import Iterator

from paretobench.report.claims.verdicts import Verdict, tally
from paretobench.report.comparison import mean_time
from paretobench.report.contests import Contest, contests
from paretobench.report.intervals import LEAST_INSTANCES, Outcome
from paretobench.report.rows import (
    SYNTHETIC,
    Rows,
    split,
    timed,
    unchecked,
    weakly_checked,
    where,
    with_quality,
)
from paretobench.report.savings import T, savings
from paretobench.report.wording import (
    algorithm,
    counted,
    duration,
    factor,
    listed,
    number,
    percent,
    place,
)

_MOST_NAMED = 4


def checks(rows: Rows) -> str:
    """How many results there are, and what became of them."""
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


def _lead(contest: Contest, first: bool) -> str:
    best = contest.exact[0]
    n, rival = best["n"].iloc[0], algorithm(best["algo"].iloc[0])
    size = f"n = {number(n)}" if n else counted(len(best), "instance")
    size += ", one instance" * bool(n and len(best) == 1)
    ratio = contest.ratio(best).value.text(factor)
    ours = "our exact algorithm, auto," if first else "it"
    why = ", the fastest published exact algorithm that ran" * first
    return f"On {place(contest.workload, size)}, {ours} is {ratio} as fast as {rival}{why}."


def _speed(rows: Rows) -> Iterator[str]:
    found = [each for each in contests(rows) if each.exact][:_MOST_NAMED]
    if found:
        yield from (_lead(each, each is found[0]) for each in found)
        return
    settings = list(split(where(rows, status="ok"), "setting"))
    for name, runs in settings if len(settings) <= _MOST_NAMED else []:
        runs = where(runs, n=runs["n"].max())
        times = sorted(mean_time(group).low for _, group in split(runs, "workload"))
        span = " to ".join(dict.fromkeys(map(duration, (times[0], times[-1]))))
        size = f" at n = {number(runs['n'].iloc[0])}" if runs["n"].any() else ""
        yield f"{name} takes {span}{size}."


def _approximation(rows: Rows) -> Iterator[str]:
    largest = {each.workload: each for each in savings(where(rows, family=SYNTHETIC))}
    if gains := [
        f"{each.approximating.value.text(factor)} on {each.workload} "
        f"({algorithm(each.algo)}, n = {number(each.n)})"
        for each in largest.values()
    ]:
        yield f"Allowing an error of {2 * T} speeds the same algorithm up {listed(gains)}."
    if len(known := with_quality(rows)):
        sentence = f"The error Δ is {percent(known['error'].mean())} of its bound 2t on average"
        sentence += f", and {percent(known['error'].max())} at most."
        if known["t"].nunique() == 1:
            sentence += f" The output has {percent(known['share'].mean())} of the exact points."
        yield sentence


def _claims(verdicts: list[Verdict]) -> Iterator[str]:
    if all(verdict.outcome == Outcome.UNKNOWN for verdict in verdicts):
        yield (
            f"These runs decide none of the paper's {len(verdicts)} claims, which take larger "
            f"input and {LEAST_INSTANCES} instances of each size."
        )
    else:
        yield f"Of the paper's {len(verdicts)} claims: {tally(verdicts)}."


def sentences(rows: Rows, verdicts: list[Verdict]) -> list[str]:
    """Speed, approximation and the paper's claims, as far as the rows tell."""
    return [
        *_speed(rows),
        *_approximation(rows),
        *filter(None, [exactness(rows)]),
        *_claims(verdicts),
    ]
