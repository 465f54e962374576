"""Lists as Python, NumPy and their kin print them, rewritten as JSON."""

import itertools
import json
import re

from paretobench.errors import InputError

_TOKEN = re.compile(
    r"""(?P<space>[\s,;]+|(?:\#|//|```)[^\n]*|dtype=[\w.'"<>|]+|shape=\([\d, ]*\))
    | (?P<boxed>(?:np|numpy)\.(?:float|u?int)\d*\((?P<inner>[^()]*)\)
        | Decimal\('(?P<digits>[^']*)'\))
    | (?P<call>(?:np\.|numpy\.)?(?:array|tensor|matrix|list)\()
    | (?P<open>(?:[A-Za-z_]\w*(?=\(\w+=))?[(\[{]) | (?P<close>[)\]}]) | (?P<key>[:=])
    | (?P<text>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')
    | (?P<word>[^\s,;()\[\]{}:="']+) | (?P<other>.)""",
    re.X,
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class _Open:
    """A bracket that is open: what closes it, and the JSON of its items so far."""

    def __init__(self, closing: str, transparent: bool = False) -> None:
        self.closing, self.transparent = closing, transparent
        self.items: list[str] = []
        self.keys = 0
        self.rows: list[int] = []
        """Where semicolons start new rows, as in MATLAB."""

    def as_json(self, in_braces: bool) -> str | None:
        """Braces inside braces are Mathematica's lists; other braces may be a set."""
        items = self.items
        if self.transparent:
            return items[0] if len(items) == 1 else None
        if self.keys:
            pairs = (f"{key}:{value}" for key, value in zip(items[::2], items[1::2], strict=False))
            return "{" + ",".join(pairs) + "}" if len(items) == 2 * self.keys else None
        if self.rows and all(item[0] == '"' for item in items):
            bounds = itertools.pairwise([0, *self.rows, len(items)])
            rows = [f"[{','.join(items[start:end])}]" for start, end in bounds if start < end]
            items = rows if len(rows[0].split(",")) > 1 else items
        unordered = self.closing == "}" and any(item[0] == '"' for item in items)
        return None if unordered and not in_braces else "[" + ",".join(items) + "]"


def as_json(text: str, name: str) -> list[str]:
    """The JSON of each outermost list. Every number becomes a string with the same digits.

    >>> as_json("array([[1. 9.], [2. 6.]]) (np.float64(3.0), 4)", "")
    ['[["1.","9."],["2.","6."]]', '["3.0","4"]']
    """
    stack = [_Open("")]
    for token in _TOKEN.finditer(text):
        kind, top, problem = token.lastgroup, stack[-1], ""
        if kind == "space":
            top.rows += [len(top.items)] * (";" in token[0])
            continue
        if kind in ("open", "call"):
            stack.append(_Open(_CLOSING[token[0][-1]], transparent=kind == "call"))
        elif (
            kind == "close"
            and token[0] == top.closing
            and (closed := top.as_json(stack[-2].closing == "}"))
        ):
            stack.pop()
            stack[-1].items.append(closed)
        elif kind == "key" and len(top.items) == 2 * top.keys + 1 and top.items[-1][0] == '"':
            top.keys += 1
        elif token[0] in ("None", "null"):
            top.items.append("null")
        elif token[0] == "...":
            problem = "the printout leaves out rows at '...'; save the array with numpy.save"
        elif kind in ("word", "text", "boxed") and len(stack) > 1:
            cell = token[0][1:-1] if kind == "text" else token["inner"] or token["digits"]
            top.items.append(json.dumps(token[0] if cell is None else cell))
        else:
            problem = f"{text[token.start() :][:30].splitlines()[0]!r} does not fit in a list"
        if problem:
            raise InputError(f"{name}, line {text.count(chr(10), 0, token.start()) + 1}: {problem}")
    if len(stack) > 1:
        raise InputError(f"{name}: the file ends inside a list, so it is cut off")
    return stack[0].items
