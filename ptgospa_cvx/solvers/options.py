"""Reading a solver's options, however they are spelt, for what they do to its proof."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

Options = Mapping[str, Any]

_TOLERANCE = re.compile(r"tol|(?<![a-z])eps|epsilon")
_LIMIT = re.compile(r"lim|max|iter|node|time|cutoff|stop|target|obj(ective|ll|ul)")
_ALGORITHM = re.compile(r"crossover|method$|^solver$|solutiontype|defaultalg|lpflags")
_SIMPLEX = ("simplex", "choose", "on", "highs", "highs-ds")

# No solver's default for a tolerance on which `resolution` rests is above this.
_USUAL_TOLERANCE = 1e-6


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


def loosens(options: Options, ours: Options, gaps: Iterable[str]) -> bool:
    """Whether a tolerance is above ours, or above the usual if we set none; or a cutoff is set."""
    own, exempt = _leaves(ours), set(map(_plain, gaps))
    for name, value in _leaves(options).items():
        limit = _number(own[name]) if name in own else _USUAL_TOLERANCE
        is_tolerance = _TOLERANCE.search(name) or (name in own and 0 < limit < 1)
        loose = (is_tolerance and _number(value) > limit) or name.endswith("cutoff")
        if loose and name not in exempt:
            return True
    return False


def allows_gap(options: Options, gaps: Iterable[str]) -> bool:
    """Whether any of the options named in `gaps` is set to anything but zero."""
    given = _leaves(options)
    return any(_number(given.get(_plain(name), 0)) != 0 for name in gaps)


def sets_limit(options: Options) -> bool:
    """Whether an option may stop the solver before it has a solution."""
    return any(_LIMIT.search(name) and not name.endswith("gap") for name in _leaves(options))


def leaves_simplex(options: Options) -> bool:
    """Whether an option may choose an algorithm that does not end on a vertex."""
    return any(
        _ALGORITHM.search(name) and str(value).lower() not in _SIMPLEX
        for name, value in _leaves(options).items()
    )


def _leaves(options: Options) -> dict[str, Any]:
    leaves: dict[str, Any] = {}
    for name, value in options.items():
        leaves |= _leaves(value) if isinstance(value, Mapping) else {_plain(name): value}
    return leaves


def _plain(name: object) -> str:
    """Some solvers ignore case and underscores. MOSEK's names also come as an enumeration."""
    return re.sub(r"^(msk_dpar_|dparam\.)|_", "", str(name).strip().lower())


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan
