"""Signal handlers that last for one block."""

import math
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import Any

STOPS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
"""What Ctrl-C, a cluster's scheduler and a closed terminal send."""

PATIENCE = 10.0
"""Seconds in which a program that was told to stop may end its workers undisturbed."""


class Interrupt:
    """A handler that makes any signal act as Ctrl-C, and lets no repeat cut the clean-up short.

    One that `exits` raises `SystemExit` instead, which a user's program is less likely to catch.
    """

    def __init__(self, *, exits: bool = False) -> None:
        self._exits = exits
        self.number: int | None = None
        self._raised = -math.inf

    def __call__(self, number: int, frame: object) -> None:
        self.number = self.number or number
        if time.monotonic() > self._raised + PATIENCE:
            self._raised = time.monotonic()
            raise SystemExit(128 + number) if self._exits else KeyboardInterrupt


@contextmanager
def handling(number: int, handler: Any) -> Iterator[None]:
    """Handle a signal in this way. Only the main thread can, so elsewhere nothing changes."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, before)


@contextmanager
def stopping_by(interrupt: Interrupt, numbers: Sequence[int] = STOPS) -> Iterator[None]:
    """Handle each signal, but for those that are handled already or ignored, as by `nohup`."""
    with ExitStack() as stack:
        for number in numbers:
            if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                stack.enter_context(handling(number, interrupt))
        yield


@contextmanager
def deferring_ctrl_c() -> Iterator[list[int]]:
    """A list that Ctrl-C fills, so that the block can stop in good order before it is raised.

    So does any signal that an `Interrupt` handles.
    """
    pressed: list[int] = []
    handlers: dict[int, Any] = {number: signal.getsignal(number) for number in STOPS}
    try:
        with ExitStack() as stack:
            for number, handler in handlers.items():
                if handler is signal.default_int_handler or isinstance(handler, Interrupt):
                    stack.enter_context(handling(number, lambda got, _: pressed.append(got)))
            yield pressed
    finally:
        if pressed:
            handlers[pressed[0]](pressed[0], None)  # An `Interrupt` notes which signal it was.
            raise KeyboardInterrupt


@contextmanager
def blocking_ctrl_c() -> Iterator[None]:
    """A process that starts in the block never gets Ctrl-C. This one gets it by the block's end."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def wait_for_own_signal() -> None:
    """Pause after a child's death: a scheduler signals a job's processes in any order."""
    time.sleep(0.25)


def reclaim_ctrl_c() -> None:
    """Put Python's handler back, where a library has set its own from C."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is not None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, handler)


def exit_on_termination() -> AbstractContextManager[None]:
    """Make `kill` unwind the stack, so that child processes are ended on the way out."""
    return stopping_by(Interrupt(exits=True), [each for each in STOPS if each != signal.SIGINT])
