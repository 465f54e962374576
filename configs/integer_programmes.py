"""Problems with one objective, solved by HiGHS, and by OR-Tools' knapsack solver, CBC and CP-SAT.

Each function builds its model, proves the optimum on one thread, and adds up the chosen items or
options. OR-Tools is optional, so it is imported where it is used.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, sparse

Limit = Sequence[Any]
KNAPSACK_SOLVERS = {
    "64-items": "KNAPSACK_64ITEMS_SOLVER",
    "branch-and-bound": "KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER",
    "divide-and-conquer": "KNAPSACK_DIVIDE_AND_CONQUER_SOLVER",
}
"""The types of OR-Tools' knapsack solver that count. Its dynamic programme is slower than divide
and conquer. Its types for CBC and SCIP allow a gap that cannot be set, and do miss the optimum, so
`cbc_knapsack` calls the faster of the two without a gap."""
LARGEST_TABLE = 10**8
"""The greatest capacity for divide and conquer, whose tables have an entry for each weight."""
HIGHS_SCALE = 1e4
"""The size that float budgets get. HiGHS's tolerances are absolute, and would break small ones."""
CP_SAT_SCALE = 1e9
"""CP-SAT takes only integers, so a column of fractions is multiplied by this and rounded."""


def _packed(weights: list[int], profits: list[int], taken: Sequence[int]) -> list[list[int]]:
    """The point (weight, -profit) of the items with these numbers."""
    return [[sum(weights[item] for item in taken), -sum(profits[item] for item in taken)]]


def ortools_knapsack(
    weights: list[int], profits: list[int], limit: Limit, objectives: object, solver: str
) -> list[list[int]]:
    """A 0/1 knapsack by one of KNAPSACK_SOLVERS."""
    from ortools.algorithms.python import knapsack_solver

    if solver == "64-items" and len(weights) > 64:
        raise NotImplementedError("more than 64 items")
    if solver == "divide-and-conquer" and limit[0] > LARGEST_TABLE:
        raise NotImplementedError("the capacity is too large for a table")
    kind = getattr(knapsack_solver.SolverType, KNAPSACK_SOLVERS[solver])
    search = knapsack_solver.KnapsackSolver(kind, "knapsack")
    search.init(profits, [weights], [limit[0]])
    search.solve()
    taken = [item for item in range(len(weights)) if search.best_solution_contains(item)]
    return _packed(weights, profits, taken)


def cbc_knapsack(
    weights: list[int], profits: list[int], limit: Limit, objectives: object
) -> list[list[int]]:
    """A 0/1 knapsack by CBC, through OR-Tools' interface for integer programmes."""
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("CBC")
    fits, total_profit = solver.Constraint(0, limit[0]), solver.Objective()
    is_taken = [solver.BoolVar("") for _ in weights]
    for variable, weight, profit in zip(is_taken, weights, profits, strict=True):
        fits.SetCoefficient(variable, weight)
        total_profit.SetCoefficient(variable, profit)
    total_profit.SetMaximization()
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
    if (status := solver.Solve(parameters)) != solver.OPTIMAL:
        raise RuntimeError(f"CBC ended with the status {status}")
    taken = [item for item, variable in enumerate(is_taken) if variable.solution_value() > 0.5]
    return _packed(weights, profits, taken)


def _highs_optimum(costs: np.ndarray, constraints: list[Any]) -> np.ndarray:
    """The numbers of the binary variables that are 1 in a solution of least cost."""
    found = optimize.milp(
        costs, constraints=constraints, integrality=1, bounds=(0, 1), options={"mip_rel_gap": 0}
    )
    if not found.success:
        raise RuntimeError(found.message)
    return np.flatnonzero(found.x > 0.5)


def highs_knapsack(
    weights: list[int], profits: list[int], limit: Limit, objectives: object
) -> list[list[int]]:
    """A 0/1 knapsack by HiGHS, with a binary variable for each item."""
    fits = optimize.LinearConstraint([weights], ub=limit[0])
    return _packed(weights, profits, _highs_optimum(-np.array(profits), [fits]).tolist())


def _highs_choice(rows: np.ndarray, parts: np.ndarray, limit: Limit, objective: int) -> np.ndarray:
    """The best sum of one row of each part within the limit. `parts` has each row's part."""
    membership = sparse.csr_array((np.ones(len(rows)), (parts, np.arange(len(rows)))))
    constraints = [optimize.LinearConstraint(membership, 1, 1)]
    for column, budget in zip(rows.T, limit, strict=True):
        if budget is not None:
            scaled = column * (HIGHS_SCALE / budget)
            constraints.append(optimize.LinearConstraint(scaled, ub=HIGHS_SCALE))
    taken = _highs_optimum(HIGHS_SCALE * rows[:, objective], constraints)
    return np.asarray(rows[taken].sum(axis=0, keepdims=True))


def highs_options(table: np.ndarray, limit: Limit, objectives: Sequence[int]) -> np.ndarray:
    """A multiple-choice knapsack by HiGHS. `table` has the shape (parts, options, columns)."""
    count, options, width = table.shape
    parts = np.repeat(np.arange(count), options)
    return _highs_choice(table.reshape(-1, width), parts, limit, objectives[0])


def highs_long_table(table: pd.DataFrame, limit: Limit, objectives: Sequence[int]) -> np.ndarray:
    """A multiple-choice knapsack by HiGHS, from a frame whose column `part` groups the options."""
    parts, _ = pd.factorize(table["part"])
    return _highs_choice(table.drop(columns="part").to_numpy(), parts, limit, objectives[0])


def _cp_sat_optimum(model: Any, variables: Sequence[Any]) -> list[int]:
    """The numbers of the Boolean variables that are true in an optimal solution."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    if status != cp_model.OPTIMAL:
        raise RuntimeError(f"CP-SAT ended with the status {solver.status_name(status)}")
    return [number for number, variable in enumerate(variables) if solver.boolean_value(variable)]


def cp_sat_knapsack(
    weights: list[int], profits: list[int], limit: Limit, objectives: object
) -> list[list[int]]:
    """A 0/1 knapsack by CP-SAT, with a Boolean variable for each item."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    is_taken = [model.new_bool_var("") for _ in weights]
    model.add(cp_model.LinearExpr.weighted_sum(is_taken, weights) <= limit[0])
    model.maximize(cp_model.LinearExpr.weighted_sum(is_taken, profits))
    return _packed(weights, profits, _cp_sat_optimum(model, is_taken))


def cp_sat_options(table: np.ndarray, limit: Limit, objectives: Sequence[int]) -> np.ndarray:
    """A multiple-choice knapsack by CP-SAT. `table` has the shape (parts, options, columns)."""
    from ortools.sat.python import cp_model

    _, options, width = table.shape
    rows = table.reshape(-1, width)
    model = cp_model.CpModel()
    is_taken = [model.new_bool_var("") for _ in rows]
    for start in range(0, len(rows), options):
        model.add_exactly_one(is_taken[start : start + options])
    for axis, (column, budget) in enumerate(zip(rows.T, limit, strict=True)):
        scale = CP_SAT_SCALE if (column % 1).any() else 1
        coefficients = np.rint(scale * column).astype(np.int64).tolist()
        total = cp_model.LinearExpr.weighted_sum(is_taken, coefficients)
        if budget is not None:
            model.add(total <= int(scale * budget))
        if axis == objectives[0]:
            model.minimize(total)
    return np.asarray(rows[_cp_sat_optimum(model, is_taken)].sum(axis=0, keepdims=True))
