"""A reading as plain values, for `inspect` and for saved results."""

from collections.abc import Sequence
from typing import Any

from ptgospa_cvx.io import names
from ptgospa_cvx.io.columns.model import Column, Reading
from ptgospa_cvx.io.options import ReadOptions
from ptgospa_cvx.io.pairing.coordinates import Space
from ptgospa_cvx.io.rows import Tracks


def describe(
    reading: Reading, index: list[int] | None = None, sequences: Sequence[str] = ()
) -> dict[str, Any]:
    """The format, the state, and each column's role with its ground.

    `index` picks the coordinates that are scored; by default the positions are.
    """
    space, sheet = Space.of(reading), reading.sheet
    state = _state(space, space.positions() if index is None else index)
    columns: dict[int, dict[str, Any]] = {}
    for column in sorted(reading.columns, key=lambda each: each.index):
        role, detail = _role(reading, column, state)
        if column.index not in columns or columns[column.index]["role"] == "unused":
            columns[column.index] = {
                "position": sheet.positions[column.index],
                "name": sheet.header[column.index] if sheet.header else None,
                "role": role,
                "detail": detail,
                "ground": column.ground,
            }
        elif role != "unused":
            columns[column.index]["detail"] = f"also {role} {detail}".strip()
    return {
        "source": reading.name,
        "format": reading.format.name,
        "title": reading.format.title,
        "rows": len(sheet) if reading.tracks is None else None,
        "state": state,
        "meaning": reading.meaning,
        "sequences": list(sequences),
        "columns": list(columns.values()),
    }


def left_behind(reading: Reading, tracks: Tracks, options: ReadOptions) -> list[str]:
    """The columns and the rows of a source that its tracks do not hold, in words."""
    sheet, space = reading.sheet, Space.of(reading)
    state = _state(space, space.choose(options.dims))
    if options.geodetic:
        state = names.geodetic(space.dims or ())
    lost = ["unused", "class", "sequence", "flag"]
    lost += ["score"] * bool(options.scores == "ignore" or reading.all("existence"))
    lost += ["time"] * bool(reading.all("step") and not tracks.grid)
    kept = {each.index for each in reading.columns if _role(reading, each, state)[0] not in lost}
    titles = {}
    for column in sorted(reading.columns, key=lambda each: each.index):
        cells = sheet.column(column.index)
        # MOTChallenge fills an unused column with -1.
        if column.index not in kept and not (cells.isna() | (cells.astype(str) == "-1")).all():
            holds = column.part if column.role == "unused" else column.role
            titles[column.index] = reading.title(column) + f" ({holds})" * bool(
                holds and not sheet.header
            )
    states = sum(int(each.present.sum()) for each in tracks.distinct)
    losses = [", ".join(titles.values())] if titles else []
    if (reading.centred or reading.all("class", "flag")) and states < len(sheet):
        losses.append(f"{len(sheet) - states:,} of the {len(sheet):,} rows")
    return losses


def _state(space: Space, index: list[int]) -> list[str]:
    return list(space.named(index) or [names.unnamed(space.dimension)[i] for i in index])


def _role(reading: Reading, column: Column, state: list[str]) -> tuple[str, str]:
    if column.role == "coordinate" and (reading.centred or column.part not in state):
        return "unused", "" if reading.centred else "a coordinate for --dims"
    if column.role == "covariance":
        role = "covariance" if {*column.of} <= {*state} else "unused"
        return role, f"{column.part} of {', '.join(dict.fromkeys(column.of or state))}"
    if column.role == "flag":
        return "flag", f"rows of {int(column.part == 'ignore')} are left out"
    return column.role, "" if column.part == "confidence" else column.part
