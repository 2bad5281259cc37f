"""What is proved at the user's own `c` and `gamma`."""

from ptgospa_cvx.landscapes.paths import Paths
from ptgospa_cvx.landscapes.results import Board, Landscape
from ptgospa_cvx.support import words

Bounds = tuple[float, float]


def bounds_at(result: Landscape | Board | Paths, c: float, gamma: float) -> dict[str, Bounds]:
    """The bounds of each tracker or method there. A lone landscape's are under "value"."""
    parts = {"value": result} if isinstance(result, Landscape) else result.landscapes
    return {name: own.bounds(c, gamma) for name, own in parts.items()}


def least_first(bounds: dict[str, Bounds]) -> list[tuple[str, Bounds]]:
    """In the order of the upper bounds."""
    return sorted(bounds.items(), key=lambda entry: entry[1][1])


def verdict(result: Landscape | Board | Paths, c: float, gamma: float) -> str:
    """The bounds there in words; for a board, the winner or that none is proved."""
    bounds = bounds_at(result, c, gamma)
    if isinstance(result, Landscape):
        return f"The value {_lies(bounds['value'])}."
    if isinstance(result, Paths):
        return " ".join(f"The {name} value {_lies(own)}." for name, own in bounds.items())
    first = least_first(bounds)[0][0]
    lower = {name: ends[0] for name, ends in bounds.items() if name != first}
    name, lies = words.label(first, 60), _lies(bounds[first])
    if not lower:
        return f"Only {name} takes part. Its value {lies}."
    rival = min(lower, key=lower.__getitem__)
    if result.winner(c, gamma) is None:
        other = f"that of {words.label(rival, 60)} {_lies(bounds[rival])}"
        return f"No tracker is proved best. The value of {name} {lies}, and {other}."
    among = " of those that take part" * bool(result.incomplete)
    return (
        f"{name} is proved best{among}. Its value {lies}, "
        f"and every other tracker's is at least {lower[rival]:.8g}."
    )


def _lies(bounds: Bounds) -> str:
    lower, upper = (f"{bound:.8g}" for bound in bounds)
    return f"is {upper}" if lower == upper else f"lies between {lower} and {upper}"
