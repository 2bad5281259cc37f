"""Loading Numba and compiling the loops, when an instance first needs them."""

import logging
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from ptgospa_cvx.errors import warn
from ptgospa_cvx.optimisation.lagrangian import loops

_log = logging.getLogger("ptgospa_cvx.progress")

_SIGNATURES = {
    "assign": "(i8[::1], i8[::1], f8[::1], f8[::1], i8[::1], f8[::1], i8[::1], f8[::1], i8[::1], "
    "i8[::1])",
    "viterbi": "(f8[::1], f8[::1], u4[:, ::1], f8[::1], f8[::1], f8[::1])",
    "select": "(f8[::1], f8[::1], f8[::1], u4[:, ::1], u1[::1], i8, i8[:, ::1], b1[::1])",
    "descend": "(f8[::1], f8[::1], u4[:, ::1], f8[::1], f8[::1], i8[:, ::1], i8[::1], "
    "f8[::1], f8[::1], f8[::1], f8[::1], f8[:, ::1], f8, i8, i8)",
}
# Importing Numba cannot be cut short, so it is not begun with fewer seconds left than this.
_IMPORT_TIME = 0.8

_compiled: dict[str, Callable[..., Any]] = {}


class Loops(NamedTuple):
    """The functions of `loops`, compiled."""

    assign: Callable[..., None]
    viterbi: Callable[..., float]
    select: Callable[..., tuple[int, int]]
    descend: Callable[..., None]


class _OutOfTime(BaseException):
    """Unwinds the compiler, which would wrap an ordinary exception in one of its own."""


def load(deadline: float | None) -> Loops | None:
    """The loops; or None if they are not ready by the deadline, or with a warning if they fail."""
    if len(_compiled) < len(_SIGNATURES):
        needed = 0 if "numba" in sys.modules else _IMPORT_TIME
        if deadline is not None and time.perf_counter() + needed > deadline:
            return None
        try:
            _compile_all(deadline)
        except _OutOfTime:
            return None
        except Exception as error:
            reason = f"{type(error).__name__}: {error}".splitlines()[0]
            warn(
                f"this instance is hard, and Numba could not be used ({reason}). The value "
                "will be the same, but may take many times longer",
                about_input=False,
            )
            return None
    return Loops(**_compiled)


def _compile_all(deadline: float | None) -> None:
    import numba
    from numba.core import event

    if numba.config.DISABLE_JIT:
        raise RuntimeError("NUMBA_DISABLE_JIT is set")
    caller = threading.get_ident()

    class Clock(event.Listener):
        def on_start(self, _: object) -> None:
            if threading.get_ident() == caller:
                _log.debug("compiling, which takes a few seconds the first time")
                if deadline is not None and time.perf_counter() > deadline:
                    raise _OutOfTime

        def on_end(self, _: object) -> None:
            pass

    def build(name: str, *, cache: bool) -> Any:
        jit = numba.njit(_SIGNATURES[name], cache=cache, nogil=True, error_model="numpy")
        return jit(getattr(loops, name))

    with event.install_listener("numba:run_pass", Clock()):
        for name in [name for name in _SIGNATURES if name not in _compiled]:
            try:
                _compiled[name] = build(name, cache=True)
            except Exception:  # The cache is damaged, or no folder may be written to.
                _compiled[name] = build(name, cache=_emptied(name))


def _emptied(name: str) -> bool:
    """Empty a loop's cache, so that it is written afresh. False if that cannot be done."""
    from numba.core.caching import FunctionCache

    try:
        FunctionCache(getattr(loops, name)).flush()
    except (OSError, RuntimeError):
        return False
    return True
