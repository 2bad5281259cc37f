"""Turning the probes off, for a caller that scores many sets of its own making."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

enabled: ContextVar[bool] = ContextVar("probes", default=True)


@contextmanager
def unprobed() -> Iterator[None]:
    """In this block the metrics neither probe their two sides nor warn that they lie apart."""
    token = enabled.set(False)
    try:
        yield
    finally:
        enabled.reset(token)
