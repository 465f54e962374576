"""The errors that bad input raises. Each message is one line that names the cause."""

from collections.abc import Iterable


class InputError(ValueError):
    """The input is wrong."""


class UnsupportedError(InputError):
    """The input is fine, but the chosen algorithm does not take it."""


class TooLargeError(InputError):
    """The work would not fit in the memory that is left."""

    def __init__(self, cause: str, advice: str = "") -> None:
        """Leave out advice that depends on the options of the call: `refusal_with` adds that."""
        super().__init__(f"{cause}; {advice}" if advice else cause)
        self.cause, self.advice = cause, advice


def refusal_with(error: TooLargeError | MemoryError, advice: str) -> TooLargeError:
    """A refusal of work that was too large, with this advice unless it has more specific advice."""
    if isinstance(error, MemoryError):
        return TooLargeError("the work does not fit in memory", advice)
    return TooLargeError(error.cause, error.advice or advice)


def unknown(what: str, name: object, known: Iterable[str]) -> str:
    """A message for a misspelt name, with the closest known one or else all of them.

    >>> unknown("algorithm", "cdzx", ["bsc", "cdxz"])
    "unknown algorithm 'cdzx'; did you mean 'cdxz'?"
    """
    choices = list(known)
    import difflib  # few calls need it, and every first one would wait for it

    close = difflib.get_close_matches(str(name), choices, n=1)
    hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(choices)}"
    return f"unknown {what} {name!r}; {hint}"


def known_name(what: str, name: object, known: Iterable[str]) -> str:
    """The one of `known` that is typed so, in any letter case.

    >>> known_name("algorithm", "CDXZ", ["bsc", "cdxz"])
    'cdxz'
    """
    choices = list(known)
    if isinstance(name, str):
        alike = [each for each in choices if each.casefold() == name.casefold()]
        if name in alike or len(alike) == 1:
            return name if name in alike else alike[0]
    raise InputError(unknown(what, name, choices))
