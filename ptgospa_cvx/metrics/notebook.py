"""A line in a notebook that shows a long solve's bounds, and goes when the solve ends."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ptgospa_cvx.optimisation.progress import listening

# Seconds before the line appears, and between its updates.
_DELAY, _INTERVAL = 1.0, 0.2


@contextmanager
def bounds_in_notebook() -> Iterator[None]:
    """Under a Jupyter kernel, show the bounds of the solve in this block; elsewhere do nothing."""
    ipython: Any = sys.modules.get("IPython")
    if ipython is None or not hasattr(ipython.get_ipython(), "kernel"):
        yield
        return
    latest, ended = [""], threading.Event()

    # A thread shows them, as the solver may keep the caller's own for minutes.
    def show() -> None:
        shown, line, wait = "", None, _DELAY
        while not ended.wait(wait):
            wait = _INTERVAL
            if latest[0] != shown:
                shown = latest[0]
                if line is None:
                    line = ipython.display.display({"text/plain": shown}, raw=True, display_id=True)
                else:
                    line.update({"text/plain": shown}, raw=True)
        if line is not None:
            line.update({"text/plain": ""}, raw=True)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        with listening(lambda text: latest.__setitem__(0, text)):
            yield
    finally:
        ended.set()
        thread.join()
