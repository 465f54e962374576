"""Min-plus convolution of staircases in Õ(n^1.5) expected time, for values in O(n).

Each value is quotient * prime + residue. The least sum of quotients on a diagonal comes from the
arrays' runs. The least sum of residues among its true pairs is then found a bit at a time: a
product counts all pairs by their sum of shifted residues, and the false pairs near the last bit's
answer are taken off. A false segment stays near it only if the prime divides one of a few nonzero
numbers, so Õ(n² / p) are expected on a level, beside products of size O(np).

No product depends on an earlier answer. So all are made first, and each diagonal then goes through
the levels by itself, which keeps just its own segments in memory.
"""

import itertools
import time

import numpy as np

from paretobench.algorithms.base.job import Convolution, Job, note_step
from paretobench.algorithms.base.staircases import drops
from paretobench.algorithms.parameters import prime_for, with_defaults
from paretobench.algorithms.published.cdxz15 import products, segments
from paretobench.algorithms.published.cdxz15.halves import Half, halves, levels_for
from paretobench.algorithms.published.cdxz15.witnesses import find_witnesses
from paretobench.primitives.jit import kernel
from paretobench.primitives.polynomials import coefficient
from paretobench.primitives.types import Array, Ints

DIAGONALS_AT_ONCE = 1 << 12
_NONE = 1 << 62


@kernel
def _descend(
    a: Half, b: Half, words: Array, shapes: Ints, prime: int, first: int, found: Ints
) -> None:
    """For the diagonals from `first` on: the least sum, its residues' share, and its true pairs.

    Row l of `shapes` has the first word, the bits and the sums of level l's counts.
    """
    coarse, fine = segments.new_segments(a, b), segments.new_segments(a, b)
    for k in range(first, first + len(found)):
        count, quotient = segments.by_quotients(a, b, k, coarse)
        if not count:
            found[k - first, 0] = _NONE
            continue
        count, least, true = segments.keep(coarse, count, quotient + 1, _NONE), 0, 1
        for level in range(len(shapes) - 1, -1, -1):
            count = segments.split(a, b, k, level, coarse, count, fine)
            count = segments.keep(fine, count, 2 * least - 1, 2 * least + 3)
            start, bits, sums = shapes[level]
            least, true = 2 * least - 1, 0
            while not true:  # three rounds at most
                least += 1
                true = coefficient(words[start:], bits, k * sums + least)
                for at in range(count):
                    true -= (fine.sums[at] == least) * (fine.lasts[at] - fine.firsts[at] + 1)
            count = segments.keep(fine, count, least - 1, least + 1)
            coarse, fine = fine, coarse
        found[k - first, 0] = quotient * prime + least + a.offset + b.offset
        found[k - first, 1], found[k - first, 2] = least, true


def _of_halves(a: Half, b: Half, prime: int, job: Job) -> Ints:
    """`_descend` for every diagonal."""
    ones = np.ones_like(b.cells)
    levels = [products.counts_of(a, b, level, ones, job.route) for level in range(len(a.lasts))]
    clock, starts = time.perf_counter(), np.cumsum([0, *(len(each.words) for each in levels)])
    shapes = np.array([(at, *each[1:]) for at, each in zip(starts, levels, strict=False)], np.int64)
    words = np.concatenate([np.empty(0, "<u8"), *(each.words for each in levels)])
    del levels
    found = np.zeros((len(a.residues) + len(b.residues) - 1, 3), np.int64)
    for first in range(0, len(found), DIAGONALS_AT_ONCE):
        some = found[first : first + DIAGONALS_AT_ONCE]
        _descend(a, b, words, shapes.reshape(-1, 3), prime, first, some)
    note_step(job.route, "false segments", clock)
    return found


def convolve(a: Array, b: Array, job: Job) -> Convolution:
    prime = job.stats["prime"] = prime_for(max(len(a), len(b)), with_defaults("cdxz15", job.params))
    levels, cells = levels_for(a, b, prime), len(a) + len(b) - 1
    sums = sum(min((prime - 1) // 2, each.item(0)) for each in (a, b)) + 1
    products.check_memory(cells, sums + 16 * levels, min(len(a), len(b)))  # with the halves' tables
    pairs = [*itertools.product(halves(a, prime, levels), halves(b, prime, levels))]
    best, winners = np.full((cells, 3), _NONE), np.zeros(cells, np.int8)
    for number, (u, v) in enumerate(pairs):
        found = _of_halves(u, v, prime, job)
        better = found[:, 0] < best[:, 0]
        best[better], winners[better] = found[better], number
    values = best[:, 0].astype(a.dtype)
    if not job.witnesses:
        return values, None
    clock, corners, witness = time.perf_counter(), drops(values), np.zeros(cells, np.int32)
    rng = np.random.default_rng(job.parameter("seed"))
    for number, (u, v) in enumerate(pairs):
        own = corners[winners[corners] == number]
        witness[own] = find_witnesses(u, v, own, best[own, 1], best[own, 2], rng)
    note_step(job.route, "witnesses", clock)
    return values, witness
