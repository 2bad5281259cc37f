"""What the package raises and warns with."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

_PACKAGE = str(Path(__file__).parent)


class _Watcher(NamedTuple):
    messages: list[str]
    strict: bool
    quiet: bool


_watchers: ContextVar[tuple[_Watcher, ...]] = ContextVar("watchers", default=())


class InputError(ValueError):
    """A file, set or parameter that cannot be used. The message names the cause."""


class SolverError(RuntimeError):
    """A solver failed, or returned something that is no assignment."""


class PtgospaWarning(UserWarning):
    """A result is given, but there is a reason to look twice at it."""


@contextmanager
def watching(*, strict: bool = False, quiet: bool = False) -> Iterator[list[str]]:
    """A list of this block's warnings about the input.

    With `strict`, the first is an error. With `quiet`, no warning at all leaves the block.
    """
    watcher = _Watcher([], strict, quiet)
    token = _watchers.set((watcher,) if quiet else (*_watchers.get(), watcher))
    try:
        yield watcher.messages
    finally:
        _watchers.reset(token)


def warn(message: str, *, about_input: bool = True) -> None:
    """Issue a `PtgospaWarning` that points at the caller's own line."""
    watchers = _watchers.get()
    for watcher in watchers if about_input else ():
        if watcher.strict:
            raise InputError(f"{message} (an error under --strict)")
        watcher.messages.append(message)
    if any(watcher.quiet for watcher in watchers):
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, PtgospaWarning, stacklevel=level)


@contextmanager
def as_input_error(source: object = None) -> Iterator[None]:
    """Raise what Pydantic objects to in this block as an `InputError`, naming any `source`."""
    try:
        yield
    except ValidationError as error:
        raise InputError(("" if source is None else f"{source}: ") + explain(error)) from None


def explain(error: ValidationError) -> str:
    """The first thing that Pydantic objects to, in one line."""
    first = error.errors(include_url=False)[0]
    if first["type"] == "value_error":
        return str(first["ctx"]["error"])
    place = ".".join(str(part) for part in first["loc"])
    message = first["msg"][0].lower() + first["msg"][1:]
    if isinstance(first["input"], int | float | str):
        message += f", got {first['input']!r:.60}"
    return f"{place}: {message}" if place else message
