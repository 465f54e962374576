"""Outside solvers that run inside the worker: Python functions, and earlier commits."""

import functools
import importlib
import inspect
import sys
import time
from collections.abc import Callable, Sequence
from types import ModuleType
from typing import Any

from paretobench.bench.planning.tasks import Setting
from paretobench.bench.solvers import builds
from paretobench.bench.solvers.calls import Batch, batch_of
from paretobench.errors import InputError, TooLargeError, UnsupportedError
from paretobench.formats.instance import Instance
from paretobench.formats.solvers import Solver, read_params
from paretobench.primitives.types import Points


def _import_commit(solver: Solver) -> ModuleType:
    """The solver's commit, set to use its kernels from the first call on, as today's code is."""
    sys.path[:] = dict.fromkeys([*sys.path, str(builds.builds_folder())])
    name = builds.earlier_package(solver)
    importlib.import_module(f"{name}.primitives.switch").state.only = "kernels"
    return importlib.import_module(name)


def commit_batch(solver: Solver, setting: Setting, instance: Instance) -> Batch:
    """Calls of an earlier commit's `pareto_sum`, with the options that today's gets."""
    options: dict[str, Any] = {"algo": solver.algo, "t": setting.t, "weak": setting.mode == "weak"}
    if limit := instance.layout.limit:
        options |= {"limit": limit, "return_witnesses": "lazy"}
    options |= read_params(setting.solver_params)
    pareto_sum = functools.partial(_import_commit(solver).pareto_sum, **options)
    batch = batch_of(pareto_sum, *instance.sets)

    def run(calls: int) -> tuple[float, Any]:
        try:
            seconds, result = batch(calls)
        except ValueError as error:  # the commit has its own copies of our exception classes
            classes = {each.__name__: each for each in (UnsupportedError, TooLargeError)}
            raise classes.get(type(error).__name__, ValueError)(str(error)) from error
        return seconds, result[0] if limit else result

    return run


def _imported(solver: Solver, function: str) -> Any:
    """The object that one of the solver's `module:function`s names."""
    sys.path[:] = dict.fromkeys([*map(str, solver.module_folders), *sys.path])
    module, _, name = function.partition(":")
    return getattr(importlib.import_module(module), name)


def _require_sets(solver: Solver, function: Callable[..., Any], sets: Sequence[Points]) -> None:
    """UnsupportedError if the function's signature has no room for that many sets."""
    try:
        inspect.signature(function).bind_partial(*sets)
    except ValueError:  # compiled functions may hide their signature
        pass
    except TypeError:
        raise UnsupportedError(f"{solver.name} does not take {len(sets)} sets") from None


def _prepared(solver: Solver, sets: Sequence[Points]) -> tuple[Any, ...]:
    """The arguments that the solver's `prepare` makes from copies of the sets."""
    prepare = _imported(solver, solver.prepare)
    _require_sets(solver, prepare, sets)
    arguments = prepare(*(points.copy() for points in sets))
    if not isinstance(arguments, tuple):
        kind = type(arguments).__name__
        raise InputError(f"{solver.prepare} must return a tuple of arguments, not a {kind}")
    return arguments


def _keywords(
    solver: Solver, function: Callable[..., Any], setting: Setting, instance: Instance
) -> dict[str, Any]:
    """The keywords to call a function with. UnsupportedError if its signature lacks one."""
    model = instance.layout.model
    required = {"limit": instance.layout.limit, **(model._asdict() if model else {})}
    required["package"] = _import_commit(solver) if solver.commit else None
    required = {name: value for name, value in required.items() if value}
    error = {} if setting.t is None else {"t": setting.t, "mode": setting.mode}
    try:
        signature = inspect.signature(function)
    except ValueError:  # compiled functions may hide their signature
        return required | error
    taken = signature.parameters
    if error and not any(each.kind is each.VAR_KEYWORD for each in taken.values()):
        if "t" not in taken:
            raise UnsupportedError(f"{solver.name} takes no argument t, so it cannot approximate")
        error = {name: value for name, value in error.items() if name in taken}
    if not solver.prepare:
        _require_sets(solver, function, instance.sets)
    if lacking := [name for name in required if name not in taken]:
        raise UnsupportedError(f"{solver.name} takes no argument {lacking[0]}")
    return required | error


def function_batch(solver: Solver, setting: Setting, instance: Instance) -> Batch:
    """Calls of `function(*sets)`, each on its own copy of the sets.

    With `prepare`, the arguments are made once, and all calls share them.
    """
    function, sets = _imported(solver, solver.function), instance.sets
    keywords = _keywords(solver, function, setting, instance) | read_params(setting.solver_params)
    shared = _prepared(solver, sets) if solver.prepare else None

    def arguments_of_a_call() -> Sequence[Any]:
        return [points.copy() for points in sets] if shared is None else shared

    def run(calls: int) -> tuple[float, Any]:
        batch = [arguments_of_a_call() for _ in range(calls)]
        start = time.perf_counter()
        for arguments in batch:
            result = function(*arguments, **keywords)
        return time.perf_counter() - start, result

    return run
