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


def exit_on_termination() -> AbstractContextManager[None]:
    """Make `kill` unwind the stack, so that child processes are ended on the way out."""
    if signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL:
        return nullcontext()
    return handling(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
