"""Checks of integers: an argument that counts something, and a step that tells the time."""

from numbers import Integral

from ptgospa_cvx.errors import InputError


def checked_integer(name: str, value: object, *, least: int, most: int | None = None) -> int:
    """The value, if it is an integer of at least `least`, and of at most any `most`."""
    number = int(value) if isinstance(value, Integral) and not isinstance(value, bool) else None
    if number is None or number < least or (most is not None and number > most):
        span = f"of at least {least}" if most is None else f"from {least} to {most:,}"
        raise InputError(f"{name} must be an integer {span}, got {value!r:.60}")
    return number


def is_clock_time(step: int) -> bool:
    """Whether a first step is too far from 0 to count frames, as seconds since 1970 are."""
    return abs(step) >= 100_000
