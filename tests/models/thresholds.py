"""Thresholds forced so that small models take every path that large ones do."""

from paretobench.algorithms.auto import order
from paretobench.models import evaluation, links, store
from paretobench.models.approximation import refining, selection, within
from paretobench.models.bounds import corners, multipliers, restriction
from paretobench.models.engine import arrays, evaluator, long_sums
from paretobench.models.planning import flat
from paretobench.models.search import closing, rounds, strategies
from paretobench.models.thinning import allowances, labels

SEARCHED = {evaluation: {"SEARCHED_FROM_PAIRS": 0, "SEARCHED_FROM_STEPS_PER_SOLUTION": 0}}
NO_ROOM = {store: {"LEAST_ROOM": 1}, links: {"LEAST_LINKS": 1}}
NARROW = {rounds: {"FIRST_ADMITTED": 0}, closing: {"QUICK_GROWTH": 1.3}}
LONG = {flat: {"FEW_SETS": 2}}

EXACT_WAYS = {
    "as it likes": {},
    "no room": NO_ROOM | SEARCHED | {evaluator: {"FIRST_SCRATCH": 1}},
    "by auto": {
        evaluator: {
            "KERNEL_PLANAR_PAIRS": 0,
            "KERNEL_OTHER_PAIRS": 0,
            "KERNEL_PLANAR_ROWS": 1,
            "PRUNED_FIRST_ROWS": 1,
        },
        arrays: {"PRUNED_FIRST_ROWS": 1},
    },
    "filtered outside": SEARCHED
    | {evaluator: {"KERNEL_OTHER_ROWS": 2}, arrays: {"PAIRS_PRUNED_AT_ONCE": 5}},
    "long sums": LONG | NO_ROOM | {order: {"CHAINED_POINTS": 3}},
    "narrow gaps": LONG | SEARCHED | NARROW | {restriction: {"VECTORS_FROM_WEIGHTINGS": 1}},
    "dear rounds": LONG
    | SEARCHED
    | {
        long_sums: {"PLANAR_SETS_AT_ONCE": 2, "PLANAR_STEPS_WORK": 3},
        closing: {"CHEAP_WORK": 1, "HOPELESS_IF_STUCK": 4},
        strategies: {"CHEAP_WORK": 1},
    },
    "poor bounds": SEARCHED
    | {
        multipliers: {"MOST_PIVOTS": 1},
        corners: {"MOST_CELLS": 4},
        strategies: {"MOST_DIRECTIONS": 3},
    },
}

EAGER = {"PLANAR_TIMES": 1, "THINNED_FROM_POINTS": 1, "TOP_THINNED_FROM_POINTS": 1}
EARLY = {
    allowances: {"FEW_SOLUTIONS": 1.01},
    closing: {"ERROR_USED_FROM_WORK": 0},
    within: {"EXACT_WORK": -1, "LEAST_OFFERS": 1, "OFFERS_PER_POINT": 1},
}
MERGED = {"MERGED_FROM_PAIRS": 0, "SAMPLED_FROM_PAIRS": 0, "MERGED_FROM_SHARE": 0}
APPROXIMATE_WAYS = {
    "as it likes": {},
    "sweeps": EARLY | SEARCHED | {labels: EAGER},
    "merges": EARLY
    | {
        labels: EAGER | MERGED,
        evaluator: {
            "KERNEL_OTHER_PAIRS": 0,
            "PRUNED_FIRST_ROWS": 1,
            "PAIRS_PER_WAY_BEFORE_THINNING": 0,
        },
    },
    "all used below": NARROW
    | SEARCHED
    | {
        labels: EAGER | {"TOP_THINNED_FROM_POINTS": 99},
        closing: {"QUICK_GROWTH": 1.3, "ERROR_USED_FROM_WORK": 30},
        within: {"EXACT_WORK": -1},
        allowances: {"FEW_SOLUTIONS": 1.0001, "MOST_BELOW_ROOT": 1, "MOVED_TO_SPARE": 1},
    },
    "no room": EARLY
    | NO_ROOM
    | {
        labels: EAGER | {"THINNED_FROM_POINTS": 6},
        selection: {"MOST_MATCHED": 0},
        refining: {"FIRST_MOST_POINTS": 3},
    },
}
