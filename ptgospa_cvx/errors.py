"""What the package raises and warns with, and the edge at which a finding becomes one of those."""

import contextlib
import inspect
import logging
import traceback
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from ptgospa_cvx.findings import UNUSABLE, Caller, Finding

logger = logging.getLogger(__package__)

# A warning that a block issues at its end comes through contextlib.
_OURS = str(Path(__file__).parent), contextlib.__file__
_METRIC = Caller(("base", "dims", "periodic"))

# The packages of each stage, and what takes less memory there.
_STAGES = {
    ("io", "files"): "while reading or writing; split the file into shorter sequences",
    ("benchmarking",): "while planning the runs; lower count, objects, steps, seeds or repeats",
    ("costs", "formulations", "optimisation", "solvers"): (
        "while scoring; a smaller c leaves fewer pairs to consider"
    ),
    ("tracking",): "while filtering; prune harder",
}


class _Watcher(NamedTuple):
    messages: list[str]
    strict: bool
    quiet: bool
    allow: Collection[str]


_watchers: ContextVar[tuple[_Watcher, ...]] = ContextVar("watchers", default=())
_caller: ContextVar[Caller | None] = ContextVar("caller", default=None)
_held: ContextVar[list[Finding] | None] = ContextVar("held", default=None)


class InputError(ValueError):
    """A file, set or parameter that cannot be used. The message names the cause.

    `finding` has the same as data, with any remedies.
    """

    def __init__(self, cause: object = "", *more: object) -> None:
        self.finding = cause if isinstance(cause, Finding) else UNUSABLE(cause=cause)
        super().__init__(worded(cause) if isinstance(cause, Finding) else cause, *more)


class SolverError(RuntimeError):
    """A solver failed, or returned something that is no assignment."""


class PtgospaWarning(UserWarning):
    """A result is given, but there is a reason to look twice at it.

    If the reason lies in the input, `finding` has it as data, with any remedies.
    """

    finding: Finding | None = None


@contextmanager
def watching(
    *, strict: bool = False, quiet: bool = False, allow: Collection[str] = ()
) -> Iterator[list[str]]:
    """A list of this block's warnings about the input, but for those whose codes it is to `allow`.

    With `strict`, the first is an error. With `quiet`, no warning at all leaves the block.
    """
    watcher = _Watcher([], strict, quiet, allow)
    outer = _watchers.set((watcher,) if quiet else (*_watchers.get(), watcher))
    held = _held.set(None if quiet else _held.get())
    try:
        yield watcher.messages
    finally:
        _held.reset(held)
        _watchers.reset(outer)


@contextmanager
def holding() -> Iterator[list[Finding]]:
    """A list of this block's notes and warnings about the input, which are not issued."""
    held: list[Finding] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


@contextmanager
def worded_for(caller: Caller | None) -> Iterator[None]:
    """Word this block's advice for a caller, unless it is itself part of a call by another."""
    token = _caller.set(_caller.get() or caller)
    try:
        yield
    finally:
        _caller.reset(token)


def current_caller() -> Caller | None:
    """Whom the advice is worded for, for work that goes on in another process."""
    return _caller.get()


def worded(finding: Finding) -> str:
    """A finding's message, with the advice that the caller can take, as flags or as keywords."""
    return finding._text(_caller.get() or _METRIC)


def spelt(option: str, value: object = None) -> str:
    """An option that the caller is sure to have, for a message: as a flag or as a keyword."""
    return (_caller.get() or _METRIC).spell(option, value)


def advising(template: str, option: str, value: object = None) -> str:
    """Advice with an option in its braces, or no text for a command that lacks the option."""
    caller = _caller.get()
    is_lacking = caller and caller.flags and option not in caller.options
    return "" if is_lacking else template.format(spelt(option, value))


def report(*findings: Finding) -> None:
    """Log a note, warn of a warning, and raise an error."""
    for finding in findings:
        if finding.severity == "error":
            raise InputError(finding)
        if any(finding.code in watcher.allow for watcher in _watchers.get()):
            continue
        if (held := _held.get()) is not None:
            held.append(finding)
        elif finding.severity == "note":
            logger.info(worded(finding), extra={"finding": finding})
        else:
            warn(worded(finding), finding=finding)


def warn(message: str, *, about_input: bool = True, finding: Finding | None = None) -> None:
    """Issue a `PtgospaWarning` that points at the caller's own line, and carries any `finding`."""
    watchers, held = _watchers.get(), _held.get()
    about = finding or Finding("", "warning", "", message)
    if about_input and held is not None:
        return held.append(about)
    for watcher in watchers if about_input else ():
        if watcher.strict:
            raise strictly(about, message)
        watcher.messages.append(message)
    if any(watcher.quiet for watcher in watchers):
        return None
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_OURS):
        frame, level = frame.f_back, level + 1
    issued = PtgospaWarning(message)
    issued.finding = finding
    return warnings.warn(issued, stacklevel=level)


def strictly(finding: Finding, message: str) -> InputError:
    """The error that `strict` makes of a warning."""
    refusal = InputError(f"{message} (an error under {spelt('strict', True)})")
    refusal.finding = replace(finding, severity="error")
    return refusal


@contextmanager
def as_input_error(source: object = None, of: type[ValueError] = ValidationError) -> Iterator[None]:
    """Raise this block's error `of` a kind as an `InputError`, naming any `source`."""
    try:
        yield
    except of as error:
        cause = explain(error) if isinstance(error, ValidationError) else str(error)
        raise InputError(cause if source is None else f"{source}: {cause}") from None


def explain_memory(error: MemoryError) -> str:
    """That memory ran out, with the advice of the innermost stage that was at work, if any."""
    for frame, _ in reversed([*traceback.walk_tb(error.__traceback__)]):
        ours, _, module = frame.f_globals.get("__name__", "").partition(".")
        for packages, advice in _STAGES.items():
            if ours == __package__ and module.partition(".")[0] in packages:
                return f"out of memory {advice}"
    return "out of memory"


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
