"""Taking the finished runs back from a table on disk."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ptgospa_cvx.benchmarking import table
from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.files.archives import read_bytes
from ptgospa_cvx.files.csv_text import from_csv
from ptgospa_cvx.files.decoding import decode


def restore(rows: list[table.Row], path: Path) -> None:
    """Fill in the planned rows that the file has finished. Refuse it if anything would be lost."""
    stored = _read(path)
    for name in (*table.PLANNED, "plan"):
        planned = {_cell(row, name) for row in rows}
        if other := [each[name] for each in stored if each[name] not in planned]:
            cause = (
                "it was made for more or fewer runs"
                if name == "plan"
                else f"this one has no run with its {name}, {other[0]!r:.200}"
            )
            raise InputError(f"{path} is from another plan: {cause}; choose another file")
    waiting = {tuple(_cell(row, name) for name in table.KEY): row for row in rows}
    for number, each in enumerate(stored, 1):
        row = waiting.pop(tuple(each[name] for name in table.KEY), None)
        if row is None:
            raise InputError(f"{path}: row {number} repeats a run, or is none of the plan's")
        if each["status"] != "not_run":
            row |= _figures(each, f"{path}: row {number}")
    if len({row["environment"] for row in rows}) > 1:
        warn(f"{path} has runs from another machine or other versions: see its column environment")


def _read(path: Path) -> list[dict[str, str]]:
    try:
        stored = from_csv(decode(read_bytes(path), str(path), verbatim=True))
    except ValueError as error:
        raise InputError(f"{path} cannot be resumed, as it cannot be read: {error}") from None
    is_whole = bool(stored) and set(stored[0]) == set(table.COLUMNS)
    if not is_whole or any(row["format"] != table.FORMAT for row in stored):
        raise InputError(
            f"{path} cannot be resumed: it is no whole table of the format {table.FORMAT}, "
            "with those columns and no others"
        )
    return [{name: cell or "" for name, cell in row.items()} for row in stored]


def _cell(row: Mapping[str, Any], name: str) -> str:
    """A planned value as text."""
    value = row.get(name)
    return "" if value is None else str(value)


def _figures(cells: Mapping[str, str], where: str) -> table.Row:
    figures: table.Row = {}
    for name in table.MEASURED:
        text, kind = cells[name], table.COLUMNS[name]
        if kind is object:
            figures[name] = text
            continue
        if not text:
            continue
        try:  # pandas saves a count as 3.0 if its column has an empty cell.
            figures[name] = float(text) if kind is float else int(text.removesuffix(".0"))
        except ValueError:
            wanted = "number" if kind is float else "count"
            raise InputError(f"{where}: its {name}, {text!r:.60}, is not a {wanted}") from None
    return figures
