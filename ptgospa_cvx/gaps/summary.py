"""A survey's comparisons, summed up at each point of its grid: the format `ptgospa-survey/1`."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy import stats

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.csv_text import write_csv
from ptgospa_cvx.files.json_text import plain, write_json
from ptgospa_cvx.solvers.solution import TOLERANCE
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.atomic import PathLike
from ptgospa_cvx.support.card import Card, Shown
from ptgospa_cvx.support.inputs import protect_inputs
from ptgospa_cvx.support.words import count, label
from ptgospa_cvx.version import __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = "ptgospa-survey/1"
GRID = ["c", "p", "gamma"]


@dataclass(frozen=True, eq=False, repr=False)
class Survey(Shown):
    """`runs` has a row for each pair at each point, and `run` says how they were computed.

    A gap counts if both values are optimal and their ratio exceeds 1 + 1e-7. The saved format is
    `ptgospa-survey/1`.
    """

    runs: pd.DataFrame
    run: dict[str, Any]

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each `c`, `p` and `gamma`.

        Of the `proved` pairs, `gaps` have a gap, which is their `share`. `mean` and `largest` are
        of their ratios less 1. Columns in `_low` and `_high` are 95% intervals that take the
        pairs as independent: Clopper and Pearson's for the share, and a bootstrap for the mean,
        which needs two gaps. The `unproved` pairs count in none of these.
        """
        rows = [(*point, _summary(runs)) for point, runs in self.runs.groupby(GRID)]
        return pd.DataFrame({"c": c, "p": p, "gamma": g, **row} for c, p, g, row in rows)

    @cached_property
    def rankings(self) -> pd.DataFrame:
        """A row for each two trackers, on each sequence and combined (`sequence` is None).

        `order` is "same" if both methods put the two in one order or both tie them, "differs" if
        not, and "unproved" if the bounds leave that open. Empty without two trackers' folders.
        """
        rows = []
        for point, runs in self.runs.groupby(GRID) if "tracker" in self.runs else ():
            bounds = ["exact_lower", "exact", "relaxed_lower", "relaxed"]
            powers = runs.set_index(["sequence", "tracker"])[bounds] ** point[1]
            powers = powers.groupby(["sequence", "tracker"], sort=False).sum()  # Over any classes.
            parts = [(name, part.droplevel(0)) for name, part in powers.groupby("sequence")]
            for sequence, part in [*parts, (None, powers.groupby("tracker", sort=False).sum())]:
                for a, b in zip(*np.triu_indices(len(part), 1), strict=True):
                    order = _order(part.iloc[a].to_numpy(), part.iloc[b].to_numpy())
                    rows.append((*point, sequence, part.index[a], part.index[b], order))
        return pd.DataFrame(rows, columns=[*GRID, "sequence", "one", "other", "order"])

    def plot(self) -> Figure:
        """A map of the table over `c` and `gamma`, with a panel for each `p`."""
        from ptgospa_cvx.gaps.pictures.survey_map import draw_map

        return draw_map(self.table)

    def to_dict(self) -> dict[str, Any]:
        """Everything, as plain values for JSON."""
        tables = {"table": self.table, "rankings": self.rankings, "runs": self.runs}
        return dict(plain({"format": FORMAT, "version": __version__, **self.run, **tables}))

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write everything as .json, or the table as .csv."""
        protect_inputs([path], self.run.get("sources"))
        suffix = Path(path).suffix.lower()
        if suffix == ".json":
            write_json(self.to_dict(), path, overwrite=overwrite)
        elif suffix == ".csv":
            about = {"parameters": json.dumps(self.run["parameters"]), "format": FORMAT}
            write_csv(self.table.assign(**about), path, overwrite=overwrite)
        else:
            raise InputError(f"{path}: the name must end in .json or .csv")

    def __repr__(self) -> str:
        return f"Survey({self._title()})"

    def _title(self) -> str:
        gaps, proved = self.table["gaps"].sum(), self.table["proved"].sum()
        return f"{count(gaps, 'gap')} in {count(proved, 'proved comparison')}"

    def _card(self) -> Card:
        header = [*GRID, "gaps", "share", "mean", "largest", "at", "unproved"]
        rows = [
            [
                *(f"{value:g}" for value in (row.c, row.p, row.gamma)),
                f"{row.gaps}/{row.proved}",
                _estimate(row.share, row.share_low, row.share_high, ".0%"),
                _estimate(row.mean, row.mean_low, row.mean_high, ".1e"),
                _estimate(row.largest, np.nan, np.nan, ".1e"),
                label(row.largest_at) if row.gaps else "",
                str(row.unproved),
            ]
            for row in self.table.itertuples()
        ]
        notes = ["Mean and largest are of exact^p / relaxed^p - 1. Intervals are at 95%."]
        if len(orders := self.rankings["order"]):
            notes.append(
                f"Of {count(len(orders), 'order')} of two trackers, on a sequence or combined, the "
                f"methods differ on {(orders == 'differs').sum()}; "
                f"{(orders == 'unproved').sum()} unproved."
            )
        return Card(self._title(), header, rows, notes)


def _summary(runs: pd.DataFrame) -> dict[str, Any]:
    excess = runs["ratio"].dropna() - 1
    gaps, proved = int((excess > 0).sum()), len(excess)
    share = mean = np.nan, np.nan
    if proved:
        share = stats.binomtest(gaps, proved).proportion_ci()
    if gaps > 1:
        samples = np.random.default_rng(0).choice(excess, (2000, proved))
        mean = tuple(np.quantile(samples.mean(axis=1), [0.025, 0.975]))
    return {
        "proved": proved,
        "unproved": len(runs) - proved,
        "gaps": gaps,
        **dict(
            zip(("share", "share_low", "share_high"), ((excess > 0).mean(), *share), strict=True)
        ),
        **dict(zip(("mean", "mean_low", "mean_high"), (excess.mean(), *mean), strict=True)),
        "largest": excess.max(),
        "largest_at": runs["pair"][excess.idxmax()] if gaps else None,
    }


def _order(one: Floats, other: Floats) -> str:
    """From two trackers' p-th powers: the exact method's two bounds, then the relaxed one's."""
    slack = TOLERANCE * max(one.max(), other.max())
    differences = np.array([one[::2] - other[1::2], one[1::2] - other[::2]])
    least, most = np.sign(differences) * (np.abs(differences) > slack)
    if (least != most).any():
        return "unproved"
    return "same" if least[0] == least[1] else "differs"


def _estimate(value: float, low: float, high: float, style: str) -> str:
    if np.isnan(value):
        return "-"
    value_text, low_text, high_text = (f"{x:{style}}" if x else "0" for x in (value, low, high))
    return value_text if np.isnan(low) else f"{value_text} ({low_text} to {high_text})"
