"""Turning the probes off, for a caller that scores many sets of its own making."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

enabled: ContextVar[bool] = ContextVar("probes", default=True)


@contextmanager
def unprobed() -> Iterator[None]:
    """Skip the metrics' checks for two sets that do not line up, within a `with` block.

    Those checks warn of slips such as a shift in time, or of exchanged coordinates. Skip them
    where the sets differ on purpose.

    Returns:
        A context manager.

    Example:
        >>> import ptgospa_cvx as pt
        >>> from ptgospa_cvx.probes import unprobed
        >>> truth = pt.TrajectorySet.from_dense([[[0], [10], [20]]], start=1)
        >>> late = pt.TrajectorySet.from_dense([[[0], [10], [20]]], start=2)
        >>> with unprobed():
        ...     pt.ptgospa(truth, late, c=5, gamma=2, p=1).value
        15.0
    """
    token = enabled.set(False)
    try:
        yield
    finally:
        enabled.reset(token)
