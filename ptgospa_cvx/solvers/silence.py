"""Keeping what solvers print from C off standard output."""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_LIBC = ctypes.CDLL(None) if os.name == "posix" else None
_lock = threading.Lock()
_users = 0
_saved = -1


@contextmanager
def silence() -> Iterator[None]:
    """Point file descriptor 1 at the null device, until the last thread in here leaves."""
    global _users, _saved
    with _lock:
        if _users == 0:
            _flush()
            _saved = -1
            with suppress(OSError), open(os.devnull, "wb") as null:  # There may be no output.
                _saved = os.dup(1)
                os.dup2(null.fileno(), 1)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if _users == 0 and _saved >= 0:
                _flush()
                os.dup2(_saved, 1)
                os.close(_saved)


def _flush() -> None:
    if sys.__stdout__ is not None and not sys.__stdout__.closed:
        sys.__stdout__.flush()
    if _LIBC:
        _LIBC.fflush(None)
