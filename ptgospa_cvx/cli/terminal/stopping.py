"""Making Ctrl-C and other signals to stop prompt, whatever the solver is doing."""

import multiprocessing
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any, NoReturn, TypeVar

from rich.console import Console

from ptgospa_cvx.cli.terminal.messages import explain_failure, notes_on_stderr, say
from ptgospa_cvx.errors import InputError, SolverError
from ptgospa_cvx.support.child import Child, ChildDied
from ptgospa_cvx.support.signals import PATIENCE, STOPS, Interrupt, deferring_ctrl_c, handling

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
        with exit_if_stuck(last_words):
            return function(*arguments)
    with handling(signal.SIGINT, signal.SIG_IGN):  # The child inherits this, and is ended by us.
        child = Child(relay=True)
    try:
        with closing(child):
            return child.call(function, *arguments)
    except BaseException as error:
        Console(stderr=True).show_cursor()  # The child may have been drawing a bar.
        if isinstance(error, ChildDied):
            raise SolverError("the solver's process died, perhaps out of memory") from None
        raise


@contextmanager
def exit_if_stuck(last_words: Callable[[], object] | None) -> Iterator[None]:
    """Python handles a signal only once a solver returns, but a thread can hear of it at once."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    inlet, outlet = socket.socketpair()
    inlet.setblocking(False)
    done, ending, output = threading.Event(), threading.Lock(), os.dup(1)

    def watch() -> None:
        with outlet:
            while received := outlet.recv(1):
                number = received[0]
                if number in STOPS and _is_stuck(number, done) and ending.acquire(False):
                    _end(number, output, last_words)

    threading.Thread(target=watch, daemon=True).start()
    before = signal.set_wakeup_fd(inlet.fileno())
    try:
        yield
    finally:
        with deferring_ctrl_c():
            done.set()
            ending.acquire()  # Only one of the two threads may have the last words.
            signal.set_wakeup_fd(before)
            inlet.close()
            os.close(output)


def _is_stuck(number: int, done: threading.Event) -> bool:
    """Wait for the call to end, and for longer if it has heard the signal and is cleaning up."""
    if done.wait(_GRACE):
        return False
    handler = signal.getsignal(number)
    return not (isinstance(handler, Interrupt) and handler.number and done.wait(PATIENCE))


def _end(number: int, output: int, last_words: Callable[[], object] | None) -> NoReturn:
    """The stuck call has diverted standard output, and perhaps the notes; take them back."""
    try:
        console = Console(stderr=True)
        console.show_cursor()
        console.line()
        os.dup2(output, 1)
        if last_words is not None:
            with notes_on_stderr():
                last_words()
    except (InputError, OSError) as error:
        say("error", explain_failure(error)[1])
    finally:
        with suppress(OSError):
            sys.stdout.flush()
        for worker in multiprocessing.active_children():
            worker.terminate()
        os._exit(128 + number)
