"""Notes, warnings and errors, as plain lines on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import ValidationError

from ptgospa_cvx.errors import InputError, PtgospaWarning, SolverError, explain, explain_memory
from ptgospa_cvx.findings import Finding
from ptgospa_cvx.support.logs import Note, noting
from ptgospa_cvx.support.words import label

_LONGEST = 2000

_shown: list[Finding] = []


def printable(text: object) -> str:
    """Text with its control characters spelt out, so that no id can drive the terminal."""
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in str(text))


def say(kind: str, message: object) -> None:
    """Print a note, a warning or an error. One that quotes a very long input loses its middle."""
    print(f"{kind}: {label(message, _LONGEST)}", file=sys.stderr, flush=True)


def explain_failure(error: Exception) -> tuple[int, str]:
    """The exit status and the message for an exception."""
    if isinstance(error, InputError):
        return 2, str(error)
    if isinstance(error, ValidationError):
        return 2, explain(error)
    if isinstance(error, OSError):
        return 2, f"{error.filename}: {error.strerror}" if error.filename else str(error)
    if isinstance(error, SolverError):
        return 1, str(error)
    if isinstance(error, MemoryError):
        return 1, explain_memory(error)
    return 1, f"unexpected {type(error).__name__}: {error}"


def findings_shown() -> list[Finding]:
    """The findings among the notes and warnings that this command has printed so far."""
    return list(_shown)


def _show(note: Note) -> None:
    if note.finding is not None:
        _shown.append(note.finding)
    say("warning" if note.is_warning else "note", note.text)


@contextmanager
def notes_on_stderr() -> Iterator[None]:
    """Print the package's log and every warning, without file names and line numbers."""
    try:
        with noting(_show, PtgospaWarning):
            yield
    finally:
        _shown.clear()
