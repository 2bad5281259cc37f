"""Options as they are typed on a command line, beside Python's own forms."""

import re
from collections.abc import Mapping
from numbers import Integral
from typing import Any

FORMATS = (
    *("table", "json", "matlab", "scalabel", "isbi"),
    *("argoverse", "highd", "kitti", "mot", "ngsim", "opensky", "stanford-drone", "sumo"),
    *("trackmate", "trackpy", "tum", "visdrone"),
)


def lower(value: Any) -> Any:
    """Accept any letter case."""
    return value.lower() if isinstance(value, str) else value


def parse_format(value: Any) -> Any:
    """Accept a format's other names too."""
    synonyms = {"csv": "table", "tsv": "table", "motchallenge": "mot", "mat": "matlab"}
    name = synonyms.get(value.lower(), value.lower()) if isinstance(value, str) else value
    if name not in FORMATS:
        raise ValueError(f"format must be one of {', '.join(FORMATS)}, got {value!r:.60}")
    return name


def parse_dims(value: Any) -> Any:
    """Accept `x,y` and `0,2`, as typed on a command line, beside sequences."""
    if isinstance(value, str):
        if value.strip().lower() == "all":
            return "all"
        parts = value.replace(",", " ").split() if "," not in value else value.split(",")
        value = [int(part) if part.strip().isdecimal() else part.strip() for part in parts]
    dims = list(value) if hasattr(value, "__iter__") else []
    if not dims or not all(isinstance(dim, str | Integral) for dim in dims):
        raise ValueError(f"dims must be 'all' or list names or indices, got {value!r:.60}")
    return tuple(dim if isinstance(dim, str) else int(dim) for dim in dims)


def parse_columns(value: Any) -> Any:
    """Accept `time=Bild,id=2`, as typed on a command line, beside mappings and pairs."""
    if isinstance(value, str):
        # A comma separates only where another role follows, so a name may hold one.
        pairs: list[Any] = [part.split("=", 1) for part in re.split(r",(?=[^,=]*=)", value)]
    else:
        pairs = list(value.items() if isinstance(value, Mapping) else _listed(value))
    if not pairs or any(len(_listed(pair)) != 2 for pair in pairs):
        raise ValueError(f"columns must be given as time=Bild,id=2,x=u, got {value!r:.60}")
    found = [(str(role).strip(), each) for role, own in pairs for each in _listed(own)]
    for role, column in found:
        if not (role and isinstance(column, str | Integral) and str(column).strip()):
            raise ValueError(f"columns: {role!r} needs a name or a position, got {column!r:.60}")
    return tuple((role, c.strip() if isinstance(c, str) else int(c)) for role, c in found)


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]
