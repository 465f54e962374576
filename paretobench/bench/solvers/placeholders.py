"""The placeholders in an outside solver's command, such as {p} and {block}."""

import re
from collections.abc import Mapping

from paretobench.errors import InputError
from paretobench.formats.config import PARAMETERS
from paretobench.formats.solvers import PLACEHOLDERS, Solver

_PLACEHOLDER = re.compile(r"\{([^\W\d]\w*)\}")
_PROGRAM_TEXT = re.compile(r"\w\(|\bawk\b")
"""A call of a function shows code in another language, in which braces have their own meaning."""


def filled(word: str, values: Mapping[str, object]) -> str:
    return _PLACEHOLDER.sub(lambda match: str(values.get(match[1], match[0])), word)


def check_placeholders(solver: Solver) -> None:
    """Refuse a placeholder that nothing fills, and a parameter that the command never gets."""
    params, used = [name for name, _ in solver.params], set()
    for word in solver.command[1:]:
        is_code = _PROGRAM_TEXT.search(word) or solver.command[0].endswith("awk")
        for match in _PLACEHOLDER.finditer(word):
            used.add(name := match[1])
            is_foreign = word[: match.start()].endswith("$") or (is_code and name not in PARAMETERS)
            if name not in (*PLACEHOLDERS, *params) and not is_foreign:
                raise InputError(
                    f"solver {solver.name!r}: nothing fills {match[0]} in its command; give it "
                    f"values with params = {{ {name} = [...] }}, or use one of "
                    + ", ".join(f"{{{each}}}" for each in (*params, *PLACEHOLDERS))
                )
    for name in params if solver.command else ():
        if name not in used:
            raise InputError(
                f"solver {solver.name!r}: its command lacks {{{name}}}, which params lists"
            )
