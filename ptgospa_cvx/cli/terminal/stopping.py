"""Making Ctrl-C prompt, whatever the solver is doing."""

import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from rich.console import Console

from ptgospa_cvx.cli.terminal.child import in_child

Output = TypeVar("Output")

# Others may hold the interpreter's lock while they solve, so that no thread here could even run.
_YIELDING = ("HIGHS", "SCIPY")

_GRACE = 1.0
"""Seconds for a solver to notice Ctrl-C itself."""


def stoppable(
    solver: str,
    function: Callable[..., Output],
    *arguments: Any,
    last_words: Callable[[], object] | None = None,
) -> Output:
    """Call a function that runs this solver. It may be cut off, so it must write no file.

    If the process has to be ended from another thread, that thread first calls `last_words`.
    """
    from ptgospa_cvx.solvers.backends.catalogue import CATALOGUE

    if solver in _YIELDING or solver not in CATALOGUE:
        with _exit_if_stuck(last_words):
            return function(*arguments)
    try:
        return in_child(function, *arguments)
    except BaseException:
        Console(stderr=True).show_cursor()  # The child may have been drawing a bar.
        raise


@contextmanager
def _exit_if_stuck(last_words: Callable[[], object] | None) -> Iterator[None]:
    """Python handles a signal only once a solver returns, but a thread can hear of it at once."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    inlet, outlet = socket.socketpair()
    inlet.setblocking(False)
    done = threading.Event()

    def watch() -> None:
        with outlet:
            while number := outlet.recv(1):
                if number[0] == signal.SIGINT and not done.wait(_GRACE):
                    console = Console(stderr=True)
                    console.show_cursor()
                    console.line()
                    try:
                        if last_words is not None:
                            last_words()
                        sys.stdout.flush()
                    finally:
                        os._exit(130)

    threading.Thread(target=watch, daemon=True).start()
    before = signal.set_wakeup_fd(inlet.fileno())
    try:
        yield
    finally:
        done.set()
        signal.set_wakeup_fd(before)
        inlet.close()
