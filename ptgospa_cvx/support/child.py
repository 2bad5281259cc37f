"""Calling functions in a child process, which can be ended whatever they are doing.

The child is a fresh interpreter that never imports the caller's main module, so a script needs no
main guard. Calls and answers are pickled onto what were its standard input and output.
"""

import gc
import logging
import os
import pickle
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any, TypeVar

from ptgospa_cvx.errors import SolverError, warn
from ptgospa_cvx.support.logs import logging_to
from ptgospa_cvx.support.signals import wait_for_own_signal

Output = TypeVar("Output")

_START = "import sys; sys.path[:] = sys.argv[1:]; from {} import _serve; _serve(relay={})"

_GRACE = 5.0
"""Seconds for a child to end the processes that it started."""


class ChildDied(SolverError):
    """A child ended before it answered. The message says how."""


class Child:
    """Takes one call at a time, until one raises. `options` are those of `Popen`.

    With `relay`, its notes and warnings are passed on as they come.
    """

    def __init__(self, *, relay: bool = False, **options: Any) -> None:
        code, path = _START.format(__name__, relay), map(os.path.abspath, sys.path)
        options |= {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._process: Any = subprocess.Popen([sys.executable, "-P", "-c", code, *path], **options)
        self._busy = False

    def call(self, function: Callable[..., Output], *arguments: Any) -> Output:
        """What the function returns or raises there."""
        process, self._busy = self._process, True
        try:
            pickle.dump((function, arguments), process.stdin)
            process.stdin.flush()
            kind, content = pickle.load(process.stdout)
            while kind not in ("return", "raise"):
                _pass_on(kind, content)
                kind, content = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            process.kill()
            wait_for_own_signal()
            raise ChildDied(describe_exit(process.wait())) from None
        self._busy = False
        if kind == "raise":
            raise content
        output: Output = content
        return output

    def close(self) -> None:
        """Ask it to end, so that it can end its own workers, and kill it if it does not."""
        with suppress(BrokenPipeError), self._process as process:
            try:
                if self._busy:
                    process.terminate()
                process.stdin.close()
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_GRACE)
            finally:
                process.kill()


def describe_exit(code: int | None) -> str:
    """How a process ended, from its exit code."""
    if code is not None and code < 0:
        return f"the process ended on signal {-code} ({signal.strsignal(-code)})"
    return f"the process ended with exit status {code}"


def _pass_on(kind: str, content: Any) -> None:
    if kind == "warning":
        warn(str(content), finding=getattr(content, "finding", None))
    else:
        name, level, message = content
        logging.getLogger(name).log(level, message)


def _serve(*, relay: bool) -> None:
    """The child's side: answer calls until one raises, or the parent is gone."""
    calls, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A solver must neither read the calls nor write among the answers.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def send(kind: str, content: Any) -> None:
        try:
            answers.write(pickle.dumps((kind, content)))
            answers.flush()
        except BrokenPipeError:
            os._exit(1)

    def forward(record: logging.LogRecord) -> None:
        send("log", (record.name, record.levelno, record.getMessage()))

    if relay:
        warnings.showwarning = lambda message, *details, **more: send("warning", message)
    with logging_to(forward, logging.DEBUG) if relay else nullcontext():
        try:
            while calls.peek(1):
                function, arguments = pickle.load(calls)
                send("return", function(*arguments))
        except (Exception, KeyboardInterrupt) as error:
            send("raise", error)
    gc.freeze()  # The parent is waiting, and a last collection would be most of the wait.
