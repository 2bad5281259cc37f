"""Whether a hard instance may be narrowed down before the solver sees it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_alone = ContextVar("solver_alone", default=False)


@contextmanager
def solver_alone() -> Iterator[None]:
    """In this block the solver gets the reduced program however hard it is, to compare solvers."""
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


def is_solver_alone() -> bool:
    """Whether the caller is inside `solver_alone`."""
    return _alone.get()
