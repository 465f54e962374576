"""Random models as plain tuples, and brute force for them."""

import itertools
from fractions import Fraction

import numpy as np

from paretobench import all_of, one_of, scaled


def random_recipe(rng, width, size, most_rows=4, scales=True):
    """Later parts use earlier ones, so many are shared. Keys name some of the decisions."""
    span, low, keys = rng.choice([3, 10, 1000]), rng.choice([0, 0, -2]), itertools.count()
    parts = []
    for _ in range(size):
        rows = rng.integers(span, size=(rng.integers(rng.random() > 0.03, most_rows + 1), width))
        if width > 1 and rng.random() < 0.6:
            rows[:, 0] = span - rows[:, 1:].sum(axis=1) + rng.integers(2, size=len(rows))
        parts.append(("set", rows + low * span))
    for _ in range(size):
        kind = rng.choice(["all_of", "all_of", "one_of", "one_of", "scaled"][: 4 + scales])
        recent = rng.choice(len(parts), rng.integers(1, 4), p=_later_is_likelier(len(parts)))
        if kind == "scaled":
            parts.append((kind, parts[recent[0]], rng.integers(4, size=width)))
        else:
            names = [f"k{next(keys)}" for _ in recent] if rng.random() < 0.5 else None
            name = f"n{next(keys)}" if kind == "one_of" and rng.random() < 0.5 else None
            parts.append((kind, [parts[each] for each in recent], names, name))
    return ("all_of", [parts[-1], parts[rng.integers(len(parts))]], None, None)


def _later_is_likelier(count):
    return np.arange(1, count + 1) / (count * (count + 1) / 2)


def unshared(recipe, keys=None):
    """The same problem as a tree in which every decision has a name of its own."""
    keys = keys or itertools.count()
    if recipe[0] == "set":
        return ("all_of", [recipe], [f"k{next(keys)}"], None)
    if recipe[0] == "scaled":
        return ("scaled", unshared(recipe[1], keys), recipe[2])
    name = f"n{next(keys)}" if recipe[0] == "one_of" else None
    return (recipe[0], [unshared(each, keys) for each in recipe[1]], None, name)


def build(recipe, convert=lambda rows: rows, built=None):
    built = {} if built is None else built
    if id(recipe) not in built:
        if recipe[0] == "set":
            model = convert(recipe[1])
        elif recipe[0] == "scaled":
            model = scaled(build(recipe[1], convert, built), recipe[2].tolist())
        else:
            parts = [build(each, convert, built) for each in recipe[1]]
            parts = dict(zip(recipe[2], parts, strict=True)) if recipe[2] else parts
            model = all_of(parts) if recipe[0] == "all_of" else one_of(parts, name=recipe[3])
        built[id(recipe)] = model
    return built[id(recipe)]


def every_total(recipe, most=20_000):
    """The distinct totals of all solutions. Raises OverflowError if they are too many."""
    if recipe[0] == "set":
        return recipe[1]
    if recipe[0] == "scaled":
        return every_total(recipe[1]) * recipe[2]
    total, *others = map(every_total, recipe[1])
    for own in others:
        if len(total) * len(own) > 10 * most:
            raise OverflowError
        pairs = (total[:, None] + own).reshape(-1, own.shape[1])
        total = np.unique(pairs if recipe[0] == "all_of" else np.vstack((total, own)), axis=0)
    return total


def best_totals(totals, maximize, limit, objectives):
    """The distinct values of the objectives that meet the limit and are not dominated."""
    signs = np.where(maximize, -1, 1)
    for axis, worst in enumerate(limit):
        if worst is not None:
            totals = totals[signs[axis] * totals[:, axis] <= signs[axis] * worst]
    left, front = np.unique((totals * signs)[:, objectives], axis=0), []
    while len(left):
        front.append((left[0] * signs[objectives]).tolist())
        left = left[(left < left[0]).any(axis=1)]
    return sorted(front)


def total_of(recipe, choices):
    """What the choices add up to, in a recipe from `unshared`."""
    if recipe[0] == "scaled":
        return total_of(recipe[1], choices) * recipe[2]
    if recipe[0] == "one_of":
        return total_of(recipe[1][choices[recipe[3]]], choices)
    if recipe[2]:
        return recipe[1][0][1][choices[recipe[2][0]]]
    return sum(total_of(each, choices) for each in recipe[1])


def random_request(rng, totals):
    width = totals.shape[1]
    maximize = (rng.random(width) < 0.3).tolist()
    near = totals[rng.integers(len(totals))].tolist() if len(totals) else [0] * width
    limit = [[None, None, value, value, value + Fraction(1, 2)][rng.integers(5)] for value in near]
    count = width if rng.random() < 0.3 else rng.integers(1, width + 1)
    objectives = sorted(rng.choice(width, count, replace=False).tolist())
    return {"maximize": maximize, "limit": limit, "objectives": objectives}


def cases(rng, count, **shape):
    while count:
        recipe = random_recipe(rng, rng.choice([1, 2, 2, 2, 3, 3, 4]), rng.integers(1, 8), **shape)
        try:
            totals = every_total(recipe)
        except OverflowError:
            continue
        count -= 1
        yield recipe, totals, random_request(rng, totals)


def assert_choices_add_up(found, tree):
    frame = found.to_frame()
    for i in range(0, len(found), len(found) // 6 + 1):
        choices = found.choices(i)
        assert total_of(tree, choices).tolist() == found.points[i].tolist()
        assert frame.iloc[i, len(found.columns) :].dropna().to_dict() == choices
