"""Staircases that run along one line, where no bend lets blocks be dropped."""

from typing import NamedTuple

from paretobench.algorithms.base.method import Problem
from paretobench.primitives.jit import kernel
from paretobench.primitives.types import Array, Ints

SAMPLES = 64
SCATTER = 2_654_435_761
"""A large prime, whose multiples spread samples unevenly."""


class Line(NamedTuple):
    """A sum y at k lies y * run + k * drop - base above the line: its *depth*, never negative."""

    drop: int
    run: int
    base: int

    def goals(self, depth: int, entries: Ints) -> Ints:
        """For each entry, the least value deeper than `depth`."""
        return (depth + self.base - entries * self.drop) // self.run + 1


@kernel
def least_tilted(stairs: Array, drop: int, run: int) -> int:
    """The `base` of the line of this slope that touches the staircase from below."""
    least, tilt = stairs[0] * run, 0
    for i in range(len(stairs)):
        least = min(least, stairs[i] * run + tilt)
        tilt += drop
    return int(least)


@kernel
def _roughness(stairs: Array, slope: float) -> tuple[float, float]:
    """How far samples stray from a line of this slope: all of them, and each from the last.

    The samples are uneven, or a pattern whose period divides their distance would pass for a bend.
    """
    least = most = last = float(stairs[0])
    step = 0.0
    for sample in range(SAMPLES):
        i = ((len(stairs) - 1) * sample + sample * sample * SCATTER % len(stairs)) // SAMPLES
        tilted = stairs[i] + slope * i
        least, most, step = min(least, tilted), max(most, tilted), max(step, abs(tilted - last))
        last = tilted
    return most - least, step


def _looks_straight(a: Array, b: Array) -> bool:
    """Whether both arrays stay in a band around one line, instead of bending or drifting off."""
    slope = (a.item(0) + b.item(0)) / max(1, len(a) + len(b) - 2)
    return all(
        whole <= 2 * step + 1 for whole, step in (_roughness(a, slope), _roughness(b, slope))
    )


def is_straight(problem: Problem) -> bool:
    """For a dense problem. Several methods ask in each round."""
    if problem.straight is None:
        problem.straight = _looks_straight(*problem.staircases)
    return problem.straight
