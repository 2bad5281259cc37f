"""The rows of a benchmark, with a combined row and a rank for each tracker."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.errors import warn
from ptgospa_cvx.evaluation.beside import combine
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.results.saving import BESIDE, to_row
from ptgospa_cvx.solvers.solution import worst

SCOPE = "This order holds at these parameters only; ptgospa landscape tests it over a range."

_ROOTS = ("value", "exact", "relaxed", "lower_bound", "upper_bound")
_SUMS = (*TERMS, "build_time", "solve_time")


def tabulate(rows: Sequence[Mapping[str, Any]], request: Request) -> pd.DataFrame:
    """Each tracker's sequences and then its combined rows, the best tracker first."""
    listed = [{"combined": False, **row} for row in rows]
    table = pd.DataFrame(listed)
    columns = _columns(request, "mean" in table)
    table = table.reindex(columns=columns + ["trackeval"] * request.beside)
    trackers = [own for _, own in table.groupby("tracker", sort=False)]
    combined = [row for own in trackers for row in _totals(own, request.keywords.get("p", 2))]
    table = pd.DataFrame([*listed, *combined]).reindex(columns=columns)
    if request.both:
        table["relaxed_status"] = table["relaxed_status"].astype(object).fillna(table["status"])
    return _ranked(table) if len(trackers) > 1 else table


def _columns(request: Request, mixtures: bool) -> list[str]:
    """The columns that a good row would have, even if there is none."""
    keys = ["value", "status", "lower_bound", "upper_bound", *["mean"] * mixtures]
    if not request.stepwise:
        keys += ["fractional", "build_time", "solve_time"]
    split = request.keywords.get("alpha", 2) == 2
    blank: dict[str, Any] = {**dict.fromkeys(keys), "totals": split and dict.fromkeys(TERMS)}
    row = to_row({"exact": blank, "relaxed": blank, "gap": None} if request.both else blank)
    labels = ["tracker", "sequence", *["class"] * request.by_class, "combined"]
    return [*labels, *row, *BESIDE * request.beside, "error"]


def _totals(own: pd.DataFrame, p: float) -> Iterator[dict[str, Any]]:
    """A tracker's sum for each class, if that is over several sequences, and then for all."""
    if "class" in own and own["sequence"].nunique() > 1:
        for name in own["class"].dropna().unique():
            # A file that could not be read may hold any class.
            rows = own[(own["class"] == name) | (own["class"].isna() & own["error"].notna())]
            yield _combined(rows, p) | {"class": name}
    yield _combined(own, p) | {"class": "combined"}


def _combined(own: pd.DataFrame, p: float) -> dict[str, Any]:
    row = {"tracker": own["tracker"].iloc[0], "sequence": "combined", "combined": True}
    if len(lost := own.loc[own["error"].notna(), "sequence"].unique()):
        count = own["sequence"].nunique()
        cause = f"no value for {len(lost)} of {count} sequences: {', '.join(lost)}"
        return {**row, "status": "incomplete", "error": cause}
    for name, column in own.items():
        kind = name.removeprefix("relaxed_")
        if kind in _ROOTS:
            row[name] = float((column**p).sum() ** (1 / p))
        elif kind in _SUMS:
            row[name] = float(column.sum())
        elif kind == "status":
            row[name] = worst(*column)
        elif kind == "fractional":
            row[name] = bool(column.any())
        elif kind == "trackeval":
            row |= combine(column).figures
    if "gap" in own:
        row["gap"] = row["exact"] - row["relaxed"]
    return row


def _ranked(table: pd.DataFrame) -> pd.DataFrame:
    """Only complete trackers get a rank. Values that agree to 12 digits share one."""
    totals = table.drop_duplicates("tracker", keep="last")
    values = totals["exact" if "exact" in table else "value"]
    ranks = values.map(lambda value: float(f"{value:.12g}")).rank(method="min")
    table.insert(
        table.columns.get_loc("combined") + 1, "rank", ranks.astype("Int64").reindex(table.index)
    )
    totals = totals.loc[ranks.sort_values(kind="stable").index]
    lower, upper = totals["lower_bound"].to_numpy(), totals["upper_bound"].to_numpy()
    if (lower[1:] < upper[:-1] * (1 - 1e-9)).any():
        warn("the ranking is not proved: the trackers' bounds overlap", about_input=False)
    place = table["tracker"].map({name: n for n, name in enumerate(totals["tracker"])})
    return table.iloc[np.argsort(place.to_numpy(), kind="stable")].reset_index(drop=True)
