"""Which rows of a solver benchmark may be compared, for its summary, profile and display."""

from typing import Any

import pandas as pd

from ptgospa_cvx.errors import InputError

WAY = [
    "solver",
    "method",
    "route",
    "formulation",
    "plain",
    "tuned",
    "solver_options",
    "solver_version",
    "time_limit",
]
"""The columns that make a way of solving."""

PROOFS = ("optimal", "infeasible", "unbounded")
"""The statuses of a run that has settled its instance."""

# A name alone may stand for two problems, in tables that were put together.
_PROBLEM = ["instance", "fingerprint", "c", "p", "gamma", "options", "source"]
_NEEDED = ["instance", "solver", "method", "status"]
# In this, HiGHS always had our tuning, and no column has a solver's own bound.
_FIRST_FORMAT = "ptgospa-bench/1"
# What a missing column or cell stands for.
_DEFAULTS = {
    "route": "metric",
    "formulation": "reduced",
    "plain": False,
    "disagree": False,
    "solver_options": "{}",
    "solver_version": "",
    "seed": 0,
}


def labelled(runs: pd.DataFrame) -> pd.DataFrame:
    """A copy with `way`, a label that differs wherever the columns `WAY` do, and with `solved`."""
    absent = [name for name in (*WAY, *_PROBLEM, *_DEFAULTS, "format") if name not in runs]
    table = runs.reindex(columns=[*runs, *dict.fromkeys(absent)]).reset_index(drop=True)
    for name, default in _DEFAULTS.items():
        table[name] = [default if pd.isna(cell) else cell for cell in table[name]]
    old = table["format"] == _FIRST_FORMAT
    table["tuned"] = table["tuned"].eq(True) | (old & (table["solver"] == "HIGHS"))
    table["time_limit"] = table["time_limit"].astype(float)
    # A model's formulation is part of the instance, and no way of solving it.
    table["formulation"] = table["formulation"].where(table["route"] == "metric", "")
    table["solved"] = table["status"].isin(PROOFS) & ~table["disagree"].astype(bool)
    if "objective" in table and "bound" in table:  # Our fallback may prove what a solver did not.
        own = table["objective"] == table["bound"]
        table["solved"] &= own | old | (table["route"] == "program")
    table["way"] = _labels(table)
    return table


def comparable(runs: pd.DataFrame, measure: str) -> pd.DataFrame:
    """The labelled runs, with a number for each `problem`, and for each `group` of ways.

    The ways of a group ran the same problems and seeds, by one method and under one time limit.
    A problem for which a method has a run still to be made is left out for that method.
    """
    if missing := [
        name for name in (*_NEEDED, measure) if name not in getattr(runs, "columns", ())
    ]:
        raise InputError(f"this needs a table from bench, with the column {missing[0]!r}")
    table = labelled(runs).astype({measure: float})
    table["problem"] = _numbered(table, _PROBLEM)
    waiting = table["status"] == "not_run"
    table = table[~waiting.groupby([table["problem"], table["method"]]).transform("any")].copy()
    ran = {
        way: frozenset(zip(own["problem"], own["seed"], strict=True))
        for way, own in table.groupby("way")
    }
    table["ran"] = pd.factorize(table["way"].map(ran))[0]
    table["group"] = _numbered(table, ["method", "route", "time_limit", "ran"])
    return table


def _numbered(table: pd.DataFrame, columns: list[str]) -> pd.Series:
    return table.groupby(columns, sort=False, dropna=False).ngroup()


def _labels(table: pd.DataFrame) -> list[str]:
    """Solver, method, and what is unusual; then whatever else two such rows still differ in."""
    table = table.assign(label=[_label(run) for run in table[[*WAY, "format"]].itertuples()])
    details = {
        "tuned": table["tuned"].map({True: "tuned", False: "defaults"}),
        "route": table["route"],
        "plain": table["plain"].map({True: "plain", False: "LP first"}),
        "solver_options": table["solver_options"].replace("{}", "no options"),
        "solver_version": table["solver_version"],
        "time_limit": [
            "no limit" if pd.isna(each) else f"limit {each:.15g} s" for each in table["time_limit"]
        ],
    }
    for name, words in details.items():
        differs = table.groupby("label")[name].transform("nunique", dropna=False) > 1
        table["label"] = [
            f"{label}, {word}" if needed else label
            for label, word, needed in zip(table["label"], words, differs, strict=True)
        ]
    return list(table["label"])


def _label(run: Any) -> str:
    words = [str(run.solver), run.method]
    if run.route == "metric" and run.formulation != "reduced":
        words.append(run.formulation)
    # The exact method has no other way on these.
    if run.plain and run.route == "metric" and run.formulation != "full":
        words.append("plain")
    if run.tuned and run.format != _FIRST_FORMAT:
        words.append("tuned")
    return ", ".join(words)
