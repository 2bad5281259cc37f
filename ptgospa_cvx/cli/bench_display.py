"""A table of runs and its summary, as text, as LaTeX and as a picture."""

from pathlib import Path
from typing import Any

import pandas as pd

from ptgospa_cvx.cli.delivery import write_picture
from ptgospa_cvx.cli.terminal.messages import printable
from ptgospa_cvx.cli.terminal.tables import number, print_table
from ptgospa_cvx.evaluation.report import latex, render
from ptgospa_cvx.results.runs import labelled
from ptgospa_cvx.support.atomic import write_text
from ptgospa_cvx.version import __version__

# For each column: its heading and its format.
_FIGURES = {
    "gap": ("gap", ".2g"),
    "build_time": ("build s", ".3f"),
    "solve_time": ("solve s", ".3f"),
    "peak_memory_mb": ("MB", ",.0f"),
    "variables": ("variables", ",d"),
    "nodes": ("nodes", ",d"),
}
_SUMMARY = ["way", "instances", "solved", "mean s", "ratio", "95% interval"]
_METHOD = (
    "The mean is geometric, shifted by 1 s, and an unsolved run counts at the time limit.",
    "A ratio is to the best way of the same method on the same instances.",
    "Its interval comes from resampling those instances.",
)


def print_runs(runs: pd.DataFrame) -> None:
    """A table for each instance, with the cause of each failure below it."""
    seeded = ["seed"] * bool(runs["seed"].any())
    for name, own in labelled(runs).groupby("instance", sort=False):
        first, rows = own.iloc[0], list(own.itertuples())
        parameters = ", ".join(f"{key} = {number(first[key])}" for key in ("c", "p", "gamma"))
        gap = first["integrality_gap"]
        known = "" if pd.isna(gap) else f"; integrality gap {gap:.3g}"
        print(f"{printable(name)} with {parameters}{known}")
        shown = [*seeded, "value" if first["route"] == "metric" else "objective"]
        header = ["way", "status", *shown, *(heading for heading, _ in _FIGURES.values())]
        print_table(header, (_cells(run, shown) for run in rows), labels=2)
        if notes := [f"{run.way}: {note}" for run in rows if (note := _note(run))]:
            print(*map(printable, dict.fromkeys(notes)), "", sep="\n")


def _cells(run: Any, shown: list[str]) -> list[object]:
    figures = [
        None if pd.isna(value := getattr(run, name)) else format(value, spec)
        for name, (_, spec) in _FIGURES.items()
    ]
    status = run.status + " DISAGREES" * run.disagree
    return [run.way, status, *(getattr(run, name) for name in shown), *figures]


def _note(run: Any) -> str:
    if pd.notna(run.value) and pd.isna(run.objective):
        return "the solver stopped with no point, so the value is our fallback"
    return str(run.message)


def print_agreement(runs: pd.DataFrame) -> None:
    """Whether the runs bear each other out, if there was anything to hold them against."""
    answered = runs[runs["value"].notna() | runs["objective"].notna()]
    if runs["disagree"].any():
        print("A run marked DISAGREES has bounds that another run or a known optimum contradicts.")
        return
    if answered["optimum"].notna().any():
        print("No run contradicts a known optimum.")
    if (answered.groupby(["instance", "method"]).size() > 1).any():
        print("No two runs disagree.")


def print_summary(summary: pd.DataFrame) -> None:
    """A table for each group of ways that can be compared."""
    for group in _groups(summary):
        print_table(_SUMMARY, group)
    if len(summary):
        print(*_METHOD, sep="\n")


def write_summary(summary: pd.DataFrame, path: Path, *, overwrite: bool) -> None:
    """Write the summary as a LaTeX table."""
    limits = [f"The time limit is {each:g} s." for each in summary["time_limit"].dropna().unique()]
    parts = {"header": _SUMMARY, "groups": _groups(summary), "caption": [*limits, *_METHOD]}
    text = render("solvers.tex", latex.SYNTAX, **parts, version=__version__)
    write_text(path, text, overwrite=overwrite)


def _groups(summary: pd.DataFrame) -> list[list[list[object]]]:
    return [list(map(_line, group.itertuples())) for _, group in summary.groupby("group")]


def _line(way: Any) -> list[object]:
    interval = "-" if pd.isna(way.ratio_low) else f"{way.ratio_low:.2f} to {way.ratio_high:.2f}"
    figures = f"{way.solved} of {way.runs}", f"{way.mean_time:.3f}", f"{way.ratio:.2f}"
    return [way.way, way.instances, *figures, interval]


def write_profile(runs: pd.DataFrame, path: Path, *, overwrite: bool) -> None:
    """Draw the performance profile of the runs' times."""
    from ptgospa_cvx.plots.profile import performance_profile

    write_picture(lambda: performance_profile(runs).figure, path, overwrite=overwrite)
