"""Writing a file whole or not at all."""

import contextlib
import os
import signal
import threading
from collections.abc import Iterator
from pathlib import Path

_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_drafts: set[Path] = set()


def _remove_drafts_and_end(number: int, _: object) -> None:
    for draft in list(_drafts):
        with contextlib.suppress(OSError):
            draft.unlink()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


@contextlib.contextmanager
def _removed_at_the_end(draft: Path) -> Iterator[None]:
    """Also if a signal ends the process, which would run no `finally`."""
    in_charge = threading.current_thread() is threading.main_thread()
    caught = [n for n in _ENDING_SIGNALS if in_charge and signal.getsignal(n) == signal.SIG_DFL]
    _drafts.add(draft)
    for number in caught:
        signal.signal(number, _remove_drafts_and_end)
    try:
        yield
    finally:
        draft.unlink(missing_ok=True)
        _drafts.discard(draft)
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a hidden name beside `path` to write to; on success it becomes `path`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.getpid()}.{path.name}.part")
    with _removed_at_the_end(draft):
        yield draft
        draft.replace(path)
