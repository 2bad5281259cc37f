"""Calling a function in a child process, which Ctrl-C can always stop."""

import logging
import os
import pickle
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any, TypeVar

from ptgospa_cvx.errors import SolverError, warn
from ptgospa_cvx.support.logs import logging_to
from ptgospa_cvx.support.signals import exit_on_termination, handling

Output = TypeVar("Output")

_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import serve; serve()"
)


def in_child(function: Callable[..., Output], *arguments: Any) -> Output:
    """What the function returns or raises. Its notes and warnings are passed on as they come."""
    with _child() as (inlet, outlet):
        try:
            pickle.dump(sys.path, inlet)
            pickle.dump((function, arguments), inlet)
            inlet.close()
            kind, content = pickle.load(outlet)
            while kind not in ("return", "raise"):
                _pass_on(kind, content)
                kind, content = pickle.load(outlet)
        except (BrokenPipeError, EOFError, pickle.UnpicklingError):
            raise SolverError("the solver's process died, perhaps out of memory") from None
    if kind == "raise":
        raise content
    output: Output = content
    return output


def serve() -> None:
    """The child's side: one call, with every message pickled onto what was standard output."""
    outlet = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(kind: str, content: Any) -> None:
        try:
            outlet.write(pickle.dumps((kind, content)))
            outlet.flush()
        except BrokenPipeError:
            os._exit(1)  # The parent is gone.

    def forward(record: logging.LogRecord) -> None:
        send("log", (record.name, record.levelno, record.getMessage()))

    warnings.showwarning = lambda message, *details, **more: send("warning", message)
    try:
        with logging_to(forward, logging.DEBUG):
            function, arguments = pickle.load(sys.stdin.buffer)
            send("return", function(*arguments))
    except (Exception, KeyboardInterrupt) as error:
        send("raise", error)


def _pass_on(kind: str, content: Any) -> None:
    if kind == "warning":
        warn(str(content), finding=getattr(content, "finding", None))
    else:
        name, level, message = content
        logging.getLogger(name).log(level, message)


@contextmanager
def _child() -> Iterator[tuple[IO[bytes], IO[bytes]]]:
    """The child's pipes. It is deaf to Ctrl-C, and is killed however the block ends."""
    with handling(signal.SIGINT, signal.SIG_IGN):
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
    assert process.stdin
    assert process.stdout
    try:
        with exit_on_termination():
            yield process.stdin, process.stdout
    finally:
        process.kill()
        process.wait()
        process.stdout.close()
