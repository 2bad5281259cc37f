"""A reading as plain values, for `inspect` and for saved results."""

from collections.abc import Sequence
from typing import Any

from ptgospa_cvx.io.interpret.reading import Column, Reading
from ptgospa_cvx.io.load.source import Tracks
from ptgospa_cvx.io.normalise.space import Space
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.read_options import ReadOptions

# A set keeps its holes, and remarks are no states.
_NO_LOSS = ("read", "kept", "no-position", "zero-existence", "empty-hypothesis", "comment-row",
            "repeated-header")  # fmt: skip


def describe(
    reading: Reading, index: list[int] | None = None, sequences: Sequence[str] = ()
) -> dict[str, Any]:
    """The format, the state, and each column's role with its ground.

    `index` picks the coordinates that are scored; by default the positions are.
    """
    space, sheet = Space.of(reading), reading.sheet
    state = space.labels(space.positions() if index is None else index)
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
        elif role not in ("unused", "recording"):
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


def left_behind(
    side: States, tracks: Tracks, options: ReadOptions, rows: dict[str, int]
) -> list[str]:
    """The columns and the rows of a source that its tracks do not hold, in words."""
    reading, sheet, state = side.reading, side.reading.sheet, side.space.labels(side.chosen)
    lost = ["unused", "class", "sequence", "flag", "parent", "contact"]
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
    losses = [", ".join(titles.values())] if titles else []
    if removed := sum(number for code, number in rows.items() if code not in _NO_LOSS):
        losses.append(f"{removed:,} of the {rows['read']:,} rows")
    return losses


def _role(reading: Reading, column: Column, state: list[str]) -> tuple[str, str]:
    if column.role == "coordinate" and (reading.centred or column.part not in state):
        return "unused", "" if reading.centred else "a coordinate that dims can choose"
    if column.role == "covariance":
        role = "covariance" if {*column.of} <= {*state} else "unused"
        return role, f"{column.part} of {', '.join(dict.fromkeys(column.of or state))}"
    if column.role == "flag":
        return "flag", f"rows of {int(column.part == 'ignore')} are left out"
    return column.role, "" if column.part == "confidence" else column.part
