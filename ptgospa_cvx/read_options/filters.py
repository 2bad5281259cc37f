"""Comparisons and areas, as they are typed. They are parsed, and never evaluated as code."""

import json
import os
import re
from dataclasses import dataclass
from typing import Any, Self

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.archives import read_bytes
from ptgospa_cvx.models.cuboids import load_shapely

_COMPARISON = re.compile(r"([^<>=!]++)(<=|>=|==|!=|<|>|=)([^<>=]+)")
_MEMBERSHIP = re.compile(r"(?=[^<>=]*+\Z)([^!]+?)(\snot in\b|\sin\b)(.+)", re.S)
_VALUE = re.compile(r"""\s*+(?:"([^"]*)"|'([^']*)'|([^,"'&|]++))\s*+(?:,|$)""")
_SPELT_OUT = re.compile(r"\s*+(\{|[A-Za-z ]+(\(|EMPTY))")


@dataclass(frozen=True)
class Comparison:
    """A column, an operator, and one value; `==` and `!=` may have several."""

    text: str
    column: str
    operator: str
    values: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read `range<50`, `class != Van` or `class in Car,Van`."""
        if found := _COMPARISON.fullmatch(text.strip()) or _MEMBERSHIP.fullmatch(text.strip()):
            column, word, rest = (part.strip() for part in found.groups())
            is_list = word.endswith("in")
            rest = rest.strip("()[]") if is_list else rest
            values = _values(rest)
            is_plain = rest[:1] in "\"'" or not re.search(r"\s(and|or)\s", rest)
            if values and is_plain and (is_list or len(values) == 1):
                operator = {"=": "==", "in": "==", "not in": "!="}.get(word, word)
                return cls(text, column.strip("\"'`"), operator, values)
        raise InputError(
            f"where takes one comparison of a column with a value, such as range<50, class!=Van "
            f"or 'id in 3,7', and may be repeated; got {text!r:.80}"
        )


def _values(text: str) -> tuple[str, ...]:
    """The values between commas, each bare or in quotes. If anything else is there, none."""
    values, end = [], 0
    while found := _VALUE.match(text, end):
        values.append(found[1] or found[2] or (found[3] or "").rstrip())
        end = found.end()
    return () if text[end:].strip() else tuple(values)


def parse_comparisons(value: Any) -> tuple[str, ...]:
    """Accept one comparison or several."""
    return tuple(Comparison.parse(str(each)).text for each in _listed(value))


def parse_areas(value: Any) -> tuple[str, ...]:
    """Accept one area or several. Each becomes WKT, so that a saved result holds it whole."""
    return tuple(map(_as_wkt, _listed(value)))


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [] if value is None else [value]


def _as_wkt(area: Any) -> str:
    """An area is WKT or GeoJSON, a file of either, or an object such as Shapely's."""
    shapely, area = load_shapely(), getattr(area, "__geo_interface__", area)
    text = json.dumps(area) if isinstance(area, dict) else str(area)
    name = f"the area {text!r:.60}"
    if os.path.exists(text):
        name, text = text, read_bytes(text).decode("utf-8-sig", "replace")
    elif not _SPELT_OUT.match(text):
        raise InputError(f"{name} is no file, and no WKT such as POLYGON((0 0, 9 0, 9 9, 0 0))")
    is_json = text.lstrip().startswith("{")
    try:
        whole = (shapely.from_geojson if is_json else shapely.from_wkt)(text)
    except (shapely.errors.ShapelyError, NotImplementedError, UnicodeError) as error:
        raise InputError(f"{name} is broken {'GeoJSON' if is_json else 'WKT'}: {error}") from None
    parts = shapely.get_parts(shapely.get_parts(whole))
    for part in parts if len(parts) else [whole]:
        if part.geom_type != "Polygon" or part.is_empty:
            raise InputError(f"{name} must be made of polygons, and holds {part.wkt:.40}")
        if not part.is_valid:
            raise InputError(f"{name} is no valid polygon: {shapely.is_valid_reason(part)}")
    return str(shapely.to_wkt(whole, rounding_precision=-1)) if is_json else text.strip()
