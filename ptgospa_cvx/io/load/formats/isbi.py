"""The XML of the ISBI 2012 particle tracking challenge, and TrackMate's export of tracks.

In both, each `<particle>` is a track of `<detection t="0" x="1.5" y="2" z="0"/>`.
"""

import re
from array import array
from functools import partial
from xml.parsers import expat

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.cells import to_number
from ptgospa_cvx.io.load.parsing import from_frame
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.limits import MAX_JSON_DEPTH, MAX_STATES
from ptgospa_cvx.support.arrays import Floats

_START = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|(root|Tracks|TrackContestISBI2012)[\s/>])")
_GROUPS = ("TrackContestISBI2012", "Tracks")


def matches(text: str) -> bool:
    """Whether some text is XML. For XML of another kind, `loads` says what it expects."""
    return _START.match(text) is not None


def loads(text: str, name: str) -> Sheet:
    """A row for each detection. Particles have no ids, so they are numbered from 1."""
    reader = _Reader(name)
    body = text.lstrip()
    reader.first_line += text.count("\n", 0, len(text) - len(body))
    try:
        reader.parser.Parse(body, True)
    except expat.ExpatError as error:
        line, cause = reader.first_line + error.lineno - 1, expat.ErrorString(error.code)
        raise InputError(f"{name}, line {line}: not valid XML: {cause}") from None
    if reader.group is None:
        raise InputError(
            f"{name}: this XML has no <{_GROUPS[0]}> or <{_GROUPS[1]}> of <particle> elements; "
            "from TrackMate, use 'Export tracks to XML file', or export the spots as CSV"
        )
    line, id, step, *position = np.array(reader.values).reshape(-1, 6).T
    unit = f" ({reader.group['spaceUnits']})" if reader.group.get("spaceUnits") else ""
    axes = {axis + unit: values for axis, values in zip("xyz", position, strict=True)}
    table = pd.DataFrame({"step": step, "id": id.astype(np.int64), **axes})
    if np.isnan(position[2]).all():
        table = table.drop(columns="z" + unit)
    return from_frame(table, name, partial(_place, line))


def _place(lines: Floats, row: int) -> str:
    return f"line {lines[row]:.0f}"


class _Reader:
    """Collects six numbers for each detection: its line, particle, t, x, y and z."""

    def __init__(self, name: str) -> None:
        self.name, self.first_line, self.particles = name, 1, 0
        self.group: dict[str, str] | None = None
        self.path: list[str] = []
        self.values = array("d")
        # The text is decoded already, whatever encoding it declares.
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = lambda _: self.path.pop()
        self.parser.StartDoctypeDeclHandler = self._doctype

    @property
    def _line(self) -> int:
        return self.first_line + self.parser.CurrentLineNumber - 1

    def _fault(self, cause: str) -> InputError:
        return InputError(f"{self.name}, line {self._line}: {cause}")

    def _doctype(self, *_: object) -> None:
        raise self._fault("a <!DOCTYPE> may declare entities, so it is not read; remove it")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self.path[-1] if self.path else None
        self.path.append(tag)
        if len(self.path) > MAX_JSON_DEPTH:
            raise self._fault(f"the nesting is past the limit of {MAX_JSON_DEPTH}")
        if tag in _GROUPS:
            if self.group is not None:
                raise self._fault(f"a second <{tag}>; keep each scene in a file of its own")
            self.group = attributes
        elif self.group is not None:
            if tag == "particle" and parent in _GROUPS:
                self.particles += 1
            elif tag == "detection" and parent == "particle":
                self._detection(attributes)
            elif parent in (*_GROUPS, "particle") or tag in ("particle", "detection"):
                raise self._fault(f"<{tag}> in <{parent}>; expected <particle>s of <detection>s")

    def _detection(self, attributes: dict[str, str]) -> None:
        if len(self.values) >= 6 * MAX_STATES:
            raise self._fault(f"the detections are past the limit of {MAX_STATES:,}")
        if missing := [key for key in "txy" if not attributes.get(key, "").strip()]:
            raise self._fault(f"the <detection> has no {missing[0]}")
        self.values.extend((self._line, self.particles))
        for key in "txyz":
            cell = attributes.get(key, "")
            try:
                # Java writes decimal commas in some locales, and never groups thousands.
                self.values.append(to_number(cell, "," if "," in cell else "."))
            except ValueError as error:
                raise self._fault(f"{key}: {error}") from None
