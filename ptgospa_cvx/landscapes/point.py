"""What is proved at the user's own `c` and `gamma`, in words."""

from ptgospa_cvx.landscapes.paths import Paths
from ptgospa_cvx.landscapes.results import Board, Landscape
from ptgospa_cvx.support import words


def verdict(result: Landscape | Board | Paths, c: float, gamma: float) -> str:
    """The bounds there; for a board, the winner or that none is proved."""
    if isinstance(result, Landscape):
        return f"The value {_lies(result, c, gamma)}."
    if isinstance(result, Paths):
        both = result.landscapes.items()
        return " ".join(f"The {name} value {_lies(own, c, gamma)}." for name, own in both)
    bounds = {name: own.bounds(c, gamma) for name, own in result.landscapes.items()}
    first = min(bounds, key=lambda name: bounds[name][1])
    lower = {name: ends[0] for name, ends in bounds.items() if name != first}
    name, lies = words.label(first, 60), _lies(result.landscapes[first], c, gamma)
    if not lower:
        return f"Only {name} takes part. Its value {lies}."
    rival = min(lower, key=lower.__getitem__)
    other = f"that of {words.label(rival, 60)} {_lies(result.landscapes[rival], c, gamma)}"
    if result.winner(c, gamma) is None:
        return f"No tracker is proved best. The value of {name} {lies}, and {other}."
    among = " of those that take part" * bool(result.incomplete)
    return (
        f"{name} is proved best{among}. Its value {lies}, "
        f"and every other tracker's is at least {lower[rival]:.8g}."
    )


def _lies(landscape: Landscape, c: float, gamma: float) -> str:
    lower, upper = (f"{bound:.8g}" for bound in landscape.bounds(c, gamma))
    return f"is {upper}" if lower == upper else f"lies between {lower} and {upper}"
