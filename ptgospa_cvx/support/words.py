"""Ids and numbers as short text, for tables and for the labels of plots."""

import math
from collections.abc import Collection, Sequence

_DIGITS = 6


def label(name: object, longest: int = 40) -> str:
    """A user's id or name on one line, its control characters spelt out and its middle cut."""
    text = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(name))
    keep = (longest - 3) // 2
    return text if len(text) <= longest else f"{text[:keep]}...{text[-keep:]}"


def count(number: int, one: str, many: str | None = None) -> str:
    """A number with its noun."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def listed(labels: Collection[str]) -> str:
    """Some labels for a message."""
    return ", ".join([*(f"{each:.40}" for each in [*labels][:20]), *["..."] * (len(labels) > 20)])


def span(first: int, last: int) -> str:
    """Some consecutive steps."""
    return str(first) if first == last else f"{first} to {last}"


def column(values: Sequence[float]) -> list[str]:
    """Numbers with their decimal points in line. Only 0 itself is written as 0."""
    largest = max(map(abs, values), default=0)
    if not 1e-3 <= largest < 1e12:
        return [f"{value:.{_DIGITS}g}" for value in values]
    decimals = max(_DIGITS - 1 - math.floor(math.log10(largest)), 0)
    while decimals and all(f"{value:.{decimals}f}".endswith("0") for value in values):
        decimals -= 1
    return [
        f"{value:.2g}" if 0 < abs(value) < 10**-decimals else f"{value:,.{decimals}f}"
        for value in values
    ]


def share(part: float, total: float) -> str:
    """A percentage, which is 0% or 100% only if that is so."""
    if part in (0, total):
        return "100%" if part else "0%"
    ratio = part / total
    return "<0.1%" if ratio < 0.001 else ">99.9%" if ratio > 0.999 else f"{ratio:.1%}"
