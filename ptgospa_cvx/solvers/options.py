"""Reading a solver's options, however they are spelt, for what they do to its proof."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

Options = Mapping[str, Any]

_LIMIT = re.compile(r"lim|max|iter|node|time|stop|target")
_ALGORITHM = re.compile(r"crossover|method$|^solver$|solutiontype|defaultalg|lpflags")
_SIMPLEX = ("simplex", "choose", "on", "highs", "highs-ds")


@dataclass(frozen=True)
class Harmless:
    """The options that are known to leave a solver's bound true. No list of the others is whole.

    `names` holds regular expressions, apart by spaces, for options that may have any value.
    Each of the `tolerances` may have any value up to the one given.
    """

    names: str = ""
    tolerances: Options = field(default_factory=dict)

    def covers(self, name: str, value: Any) -> bool:
        """Whether this option is harmless at this value."""
        limits = {_plain(own): limit for own, limit in self.tolerances.items()}
        if _plain(name) in limits:
            return 0 <= _number(value) <= limits[_plain(name)]
        return bool(_pattern(self.names).fullmatch(_plain(name)))


def merged(*layers: Options) -> dict[str, Any]:
    """A copy in which later layers win, inside nested dictionaries too."""
    result: dict[str, Any] = {}
    for layer in layers:
        for name, value in layer.items():
            if isinstance(value, Mapping):
                below = result.get(name)
                value = merged(below if isinstance(below, Mapping) else {}, value)
            result[name] = value
    return result


def nested(options: Options, nest: str | None, outer: Iterable[str] = ()) -> dict[str, Any]:
    """The options with all but the `outer` ones moved into the dictionary named `nest`."""
    if nest is None:
        return dict(options)
    kept = {name: value for name, value in options.items() if name in (nest, *outer)}
    return merged({nest: {name: options[name] for name in options if name not in kept}}, kept)


def leaves(options: Options) -> Iterator[tuple[str, Any]]:
    """Each name and value, out of any nesting. A name that is given twice comes twice."""
    for name, value in options.items():
        yield from leaves(value) if isinstance(value, Mapping) else [(str(name), value)]


def among(name: str, names: Iterable[str]) -> bool:
    """Whether this option is one of those, in any spelling."""
    return _plain(name) in map(_plain, names)


def allows_gap(options: Options, gaps: Iterable[str]) -> bool:
    """Whether any of the options named in `gaps` is set to anything but zero."""
    return any(among(name, gaps) and _number(value) != 0 for name, value in leaves(options))


def sets_limit(options: Options) -> bool:
    """Whether an option may stop the solver before it has a solution."""
    names = (_plain(name) for name, _ in leaves(options))
    return any(_LIMIT.search(name) and not name.endswith("gap") for name in names)


def leaves_simplex(options: Options) -> bool:
    """Whether an option may choose an algorithm that does not end on a vertex."""
    return any(
        _ALGORITHM.search(_plain(name)) and str(value).lower() not in _SIMPLEX
        for name, value in leaves(options)
    )


@cache
def _pattern(names: str) -> re.Pattern[str]:
    return re.compile("|".join(map(_plain, names.split())))


@lru_cache(maxsize=1024)  # Every session judges the same few names.
def _plain(name: str) -> str:
    """Some solvers ignore case and underscores. MOSEK's names also come as an enumeration."""
    return re.sub(r"^(msk_[dis]par_|[dis]param\.)|_", "", name.strip().lower())


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan
