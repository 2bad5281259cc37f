"""Results as JSON and CSV, with what is needed to repeat them: the format `ptgospa-result/1`."""

import json
import platform
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import metadata
from typing import Any

import pandas as pd

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.archives import read_bytes
from ptgospa_cvx.files.csv_text import from_csv, write_csv
from ptgospa_cvx.files.decoding import decode
from ptgospa_cvx.files.json_text import matches, parse_json, plain
from ptgospa_cvx.support.atomic import PathLike
from ptgospa_cvx.version import __version__

FORMAT = "ptgospa-result/1"

BESIDE = ("HOTA", "MOTA", "IDF1")
"""The columns that `beside` adds."""

_PACKAGES = ("numpy", "scipy", "pandas", "cvxpy", "highspy", "cvxopt", "pyscipopt", "trackeval")
_SETTINGS = ("solver", "formulation", "time_limit", "solver_options", "lp_first")
_RUN = (
    "metric",
    "method",
    "truth",
    "estimate",
    "truth_file",
    "threshold",
    "beside",
    "read_options",
    *_SETTINGS,
)

# How the cells of a CSV file are read back. Any other column holds numbers.
_LISTS = ("dims", "dim_scales", "periodic", "time_weights", "switch_weights")
_PARAMETERS = ("c", "p", "gamma", "alpha", "rho", "base", "norm", "forgetting", *_LISTS)
# These grow with the rows, so the first row alone has them.
_ONCE = ("readings", "warnings", "findings")
_COUPLINGS = ("coupling", "relaxed_coupling")
_JSON = (*_LISTS, *_ONCE, "read_options", "solver_options", "versions", "estimates", "sequences")
_FLAGS = ("combined", "fractional", "lp_first")
_TEXT = (
    "format",
    "metric",
    "method",
    "truth",
    "estimate",
    "solver",
    "formulation",
    "base",
    "beside",
    "truth_file",
)
_ROW_TEXT = ("tracker", "sequence", "class", "status", "error")
_NEEDED = ("tracker", "sequence", "combined", "status", "lower_bound", "upper_bound")

_TERMS = ("localisation", "existence", "missed", "false", "switch")
_PROOF = ("status", "lower_bound", "upper_bound")
_LATER = ("mean", "fractional", "build_time", "solve_time")
_FIGURES = ("value", "totals", *_PROOF, "exact", "relaxed", "gap", *BESIDE)


@dataclass(frozen=True, eq=False)
class SavedResult:
    """A result read back. `table` has its figures, and `run` says how they were computed.

    `coupling` is that of two mixtures, unless one has a single hypothesis. Of a comparison it is
    the exact result's, beside `relaxed_coupling`. `save_result` writes it again, in any format.
    """

    table: pd.DataFrame
    run: dict[str, Any]
    coupling: pd.DataFrame | None = None
    relaxed_coupling: pd.DataFrame | None = None
    # The file's whole record, as it may hold more, such as the counts. Older pickles have none.
    _stored: dict[str, Any] | None = field(default=None, kw_only=True, repr=False)


def load_result(path: PathLike) -> SavedResult:
    """Open a result that was saved.

    Args:
        path: The JSON or CSV file that `save_result` or the command's `--out` wrote.

    Returns:
        A `SavedResult`. Its `table` is a DataFrame of the figures, and `run` is a dictionary that
        says how they were computed.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, _ = pt.examples.integrality_gap()
        >>> pt.save_result(pt.ptgospa(truth, estimate, c=10, gamma=8, p=1), "example-score.csv")
        >>> saved = pt.load_result("example-score.csv")
        >>> saved.table[["value", "missed", "false", "switch", "status"]]
           value  missed  false  switch   status
        0   43.0    25.0   10.0     8.0  optimal
        >>> saved.run["parameters"]["gamma"]
        8.0
    """
    text = decode(read_bytes(path), str(path), verbatim=True)
    try:
        record = parse_json(text, str(path)) if matches(text) else _from_csv(text)
        if record["format"] != FORMAT:
            raise InputError(f"{path}: the format is {record['format']!r:.60}, not {FORMAT!r}")
        table = _table(record)
        couplings = {key: pd.DataFrame(rows) for key, rows in _couplings(record).items()}
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{path}: this is no saved result, or a damaged one ({error})") from None
    stored = record if matches(text) else None
    return SavedResult(table, _run(record), **couplings, _stored=stored)


def to_record(result: Any, run: Mapping[str, Any]) -> dict[str, Any]:
    """Plain values for JSON: the figures, then `run` and the versions that computed them."""
    if isinstance(result, SavedResult):
        return dict(plain({**_restored(result), **run}))
    if isinstance(result, pd.DataFrame) and "run" in result.attrs:
        figures = {**result.attrs["run"], **_totals_of(result), "rows": result}
    elif hasattr(result, "to_dict") and not isinstance(result, pd.DataFrame | pd.Series):
        figures = result.to_dict()
        first = figures.get("exact", figures)
        shared = {key: first[key] for key in ("parameters", *_SETTINGS) if key in first}
        figures = {"metric": "ptgospa" if "solver" in first else "pgospa", **figures, **shared}
    else:
        raise InputError(
            "expected what a metric, compare, score_folders, compare_folders or load_result "
            f"returns, got {type(result).__name__}"
        )
    return dict(plain({"format": FORMAT, **figures, **run, "versions": versions()}))


def write_rows(record: dict[str, Any], path: PathLike, *, overwrite: bool = False) -> None:
    """Write what `to_record` made as CSV."""
    run = {"format": FORMAT, **record["parameters"], **_run(record)}
    del run["parameters"]
    cells = {key: json.dumps(value) if key in _JSON else value for key, value in run.items()}
    cells |= {key: json.dumps(rows) for key, rows in _couplings(record).items()}
    table = _table(record).assign(**cells)
    table.loc[1:, [key for key in _ONCE if key in run]] = None
    write_csv(table, path, overwrite=overwrite, guard_empty=True)


def to_row(figures: Mapping[str, Any]) -> dict[str, Any]:
    """A result's `to_dict()` as one row. The relaxed side of a comparison gets a prefix."""
    beside = {name: figures[name] for name in BESIDE if name in figures}
    if "exact" not in figures:
        return {
            "value": figures["value"],
            **(figures["totals"] or {}),
            **{key: figures[key] for key in _PROOF},
            **{key: figures[key] for key in _LATER if key in figures},
            **beside,
        }
    exact, relaxed = to_row(figures["exact"]), to_row(figures["relaxed"])
    values = {"exact": exact.pop("value"), "relaxed": relaxed.pop("value"), "gap": figures["gap"]}
    exact["fractional"] = relaxed.pop("fractional")
    return values | exact | {f"relaxed_{key}": value for key, value in relaxed.items()} | beside


def versions() -> dict[str, str]:
    """Of this package, of Python and of what solves."""
    found = {"ptgospa-cvx": __version__, "python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found


def total_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Of a table of folders in any order, each tracker's sum over all sequences and classes."""
    rows = table[table["combined"] & (table.get("class", "combined") == "combined")]
    return rows.drop_duplicates("tracker", keep="last")


def _totals_of(table: pd.DataFrame) -> dict[str, Any]:
    """Whether a table of folders is complete and, for one tracker, its combined figures."""
    if lost := [name for name in _NEEDED if name not in table]:
        raise InputError(f"the table has lost its column {lost[0]}; save it with all its columns")
    combined = total_rows(table)
    complete = {"complete": bool(len(combined) and (combined["status"] != "incomplete").all())}
    return complete | (_from_row(combined.iloc[0], _PROOF) if len(combined) == 1 else {})


def _from_row(row: Any, keys: tuple[str, ...]) -> dict[str, Any]:
    """The inverse of `to_row`, for the values, the terms and those of `keys` that the row has."""

    def side(value: str, prefix: str = "") -> dict[str, Any]:
        totals = {name: row[prefix + name] for name in _TERMS if prefix + name in row}
        rest = {key: row[prefix + key] for key in keys if prefix + key in row}
        return {"value": row[value], "totals": totals or None, **rest}

    beside = {name: row[name] for name in BESIDE if name in row}
    if "gap" not in row:
        return {**beside, **side("value")}
    exact, relaxed = side("exact"), side("relaxed", "relaxed_")
    if "fractional" in exact:
        exact["fractional"], relaxed["fractional"] = False, exact["fractional"]
    return {**beside, "exact": exact, "relaxed": relaxed, "gap": row["gap"]}


def _restored(saved: SavedResult) -> dict[str, Any]:
    """The record of a loaded result. Its table and run may be edited, so they have the say."""
    record, table = {"format": FORMAT, **(saved._stored or {}), **saved.run}, saved.table
    if "tracker" in table or "rows" in record:
        figures = {**_totals_of(table), "rows": table}
        stale = set(_FIGURES) - set(figures)
        return {key: value for key, value in record.items() if key not in stale} | figures
    if len(table) != 1:
        raise InputError(f"the table of one pair has one row, and this has {len(table)}")
    figures = _from_row(table.iloc[0], (*_PROOF, *_LATER))
    sides = [figures["exact"], figures["relaxed"]] if "gap" in figures else [figures]
    for side, coupling in zip(sides, (saved.coupling, saved.relaxed_coupling), strict=False):
        if coupling is not None:
            side["coupling"] = coupling
    for method in figures.keys() & {"exact", "relaxed"}:
        figures[method] = record.get(method, {}) | figures[method]
    return record | figures


def _run(record: Mapping[str, Any]) -> dict[str, Any]:
    keys = ("parameters", *_RUN, "estimates", "sequences", *_ONCE, "versions")
    return {key: record[key] for key in keys if record.get(key) is not None}


def _couplings(record: Mapping[str, Any]) -> dict[str, Any]:
    found = {key: record.get(key) for key in _COUPLINGS}
    if "exact" in record:
        sides = (record[method].get("coupling") for method in ("exact", "relaxed"))
        found = dict(zip(_COUPLINGS, sides, strict=True))
    return {key: rows for key, rows in found.items() if rows is not None}


def _table(record: Mapping[str, Any]) -> pd.DataFrame:
    table = pd.DataFrame(record["rows"] if "rows" in record else [to_row(record)])
    numbers = [name for name in table if not name.endswith((*_ROW_TEXT, *_FLAGS))]
    return table.astype({name: "Int64" if name == "rank" else float for name in numbers})


def _from_csv(text: str) -> dict[str, Any]:
    rows = [{name: _value(name, cell) for name, cell in row.items()} for row in from_csv(text)]
    run = {key: rows[0][key] for key in ("format", *_RUN, *_JSON, *_COUPLINGS) if key in rows[0]}
    run |= {key: row[key] for row in rows for key in _ONCE if row.get(key) is not None}
    parameters = {key: value for key, value in rows[0].items() if key in _PARAMETERS}
    figures = [{key: row[key] for key in row if key not in run | parameters} for row in rows]
    return {**run, "parameters": plain(parameters), "rows": figures}


def _value(name: str, cell: str | None) -> Any:
    if cell is None:
        return None
    if name in _JSON or name in _COUPLINGS:
        return json.loads(cell)
    if name in _FLAGS:
        return cell.lower() == "true"
    return cell if name in _TEXT or name.endswith(_ROW_TEXT) else float(cell)
