"""Signal handlers that last for one block."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any


@contextmanager
def handling(number: signal.Signals, handler: Any) -> Iterator[None]:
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
def deferring_ctrl_c() -> Iterator[list[int]]:
    """A list that Ctrl-C fills, so that the block can stop in good order before it is raised."""
    pressed: list[int] = []
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield pressed
        return
    try:
        with handling(signal.SIGINT, lambda number, _: pressed.append(number)):
            yield pressed
    finally:
        if pressed:
            raise KeyboardInterrupt


def reclaim_ctrl_c() -> None:
    """Put Python's handler back, where a library has set its own from C."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is not None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, handler)


def exit_on_termination() -> AbstractContextManager[None]:
    """Make `kill` unwind the stack, so that child processes are ended on the way out."""
    if signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL:
        return nullcontext()
    return handling(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
