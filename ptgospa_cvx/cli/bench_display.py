"""A table of runs as text, and as a picture."""

from pathlib import Path
from typing import Any

import pandas as pd

from ptgospa_cvx.cli.targets import write_picture
from ptgospa_cvx.cli.terminal.messages import printable
from ptgospa_cvx.cli.terminal.tables import number, print_table

# For each column: its heading and its format.
_FIGURES = {
    "gap": ("gap", ".2g"),
    "build_time": ("build s", ".3f"),
    "solve_time": ("solve s", ".3f"),
    "peak_memory_mb": ("MB", ",.0f"),
    "variables": ("variables", ",d"),
    "nodes": ("nodes", ",d"),
}


def print_runs(runs: pd.DataFrame) -> None:
    """A table for each instance, with the cause of each failure below it."""
    header = ["solver", "method", "status", "value", *(name for name, _ in _FIGURES.values())]
    for name, own in runs.groupby("instance", sort=False):
        first, rows = own.iloc[0], list(own.itertuples())
        parameters = ", ".join(f"{key} = {number(first[key])}" for key in ("c", "p", "gamma"))
        gap = first["integrality_gap"]
        known = "" if pd.isna(gap) else f"; integrality gap {gap:.3g}"
        print(f"{printable(name)} with {parameters}{known}")
        print_table(header, map(_cells, rows), labels=3)
        if notes := [f"{run.solver}, {_way(run)}: {run.message}" for run in rows if run.message]:
            print(*map(printable, dict.fromkeys(notes)), "", sep="\n")
    if runs["disagree"].any():
        print("A run marked DISAGREES has bounds that another run contradicts.")
    elif (runs[runs["value"].notna()].groupby(["instance", "method"]).size() > 1).any():
        print("No two runs disagree.")


def _way(run: Any) -> str:
    if run.formulation != "reduced":
        return f"{run.method}, {run.formulation}"
    return "plain" if run.plain else str(run.method)


def _cells(run: Any) -> list[object]:
    figures = [
        None if pd.isna(value := getattr(run, name)) else format(value, spec)
        for name, (_, spec) in _FIGURES.items()
    ]
    return [run.solver, _way(run), run.status + " DISAGREES" * run.disagree, run.value, *figures]


def write_profile(runs: pd.DataFrame, path: Path, *, overwrite: bool) -> None:
    """Draw the performance profile of the runs' times."""
    from ptgospa_cvx.plots.profile import performance_profile

    write_picture(lambda: performance_profile(runs).figure, path, overwrite=overwrite)
