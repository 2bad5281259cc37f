"""A report's tables, as cells that either template can set."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

import pandas as pd

from ptgospa_cvx.results.saving import BESIDE
from ptgospa_cvx.support import words


class Cell(NamedTuple):
    """`bound` marks a value that is only an upper bound, and `best` one that is proved least."""

    text: str
    bound: bool = False
    best: bool = False


@dataclass(frozen=True)
class Table:
    """Columns of cells by their headings. The first `names` are text, and the rest numbers."""

    columns: Sequence[tuple[str, Sequence[Cell]]]
    names: int = 1
    totals: int = 0
    """How many of the last rows sum those above."""

    @property
    def header(self) -> list[str]:
        """The columns' headings."""
        return [heading for heading, _ in self.columns]

    @property
    def rows(self) -> list[tuple[Cell, ...]]:
        """The cells, row by row."""
        return list(zip(*(cells for _, cells in self.columns), strict=True))

    def has(self, mark: str) -> bool:
        """Whether any cell is "bound", or "best"."""
        return any(getattr(cell, mark) for _, cells in self.columns for cell in cells)


def by_row(rows: pd.DataFrame, keys: list[str], more: Sequence[str], *, rivals: bool) -> Table:
    """Each row's value and `more` columns. If the rows are `rivals`, the best is marked."""
    columns = [(key, _texts(rows[key])) for key in keys]
    values = _values(rows, rivals)
    if "relaxed" in rows:
        proved = (rows["status"] == "optimal") & (rows["relaxed_status"] == "optimal")
        bounds = rows["relaxed"].notna() & (rows["relaxed_status"] != "optimal")
        relaxed = list(map(Cell, _numbers(rows["relaxed"]), bounds))
        gaps = [
            f"{gap:.3g}" if known else "" for gap, known in zip(rows["gap"], proved, strict=True)
        ]
        columns += [("exact", values), ("relaxed", relaxed), ("gap", _texts(gaps))]
    else:
        columns.append(("value", values))
    for name in more:
        columns.append((name, _texts((_fractions if name in BESIDE else _numbers)(rows[name]))))
    return Table(columns, len(keys), 0 if rivals else int(rows["combined"].sum()))


def by_sequence(rows: pd.DataFrame, keys: list[str]) -> Table:
    """A row for each sequence and a column for each tracker, with the row's best marked."""
    rows = rows.assign(text=_numbers(rows["value"]))
    groups = rows.groupby(["combined", *keys], sort=False, dropna=False)
    names, cells = [], []
    for name, own in groups:
        names.append(name)
        cells.append(dict(zip(own["tracker"], _values(own, True), strict=True)))
    combined, *labels = zip(*names, strict=True)
    columns = [(key, _texts(label)) for key, label in zip(keys, labels, strict=True)]
    for tracker in rows["tracker"].unique():
        columns.append((tracker, [row.get(tracker, Cell("")) for row in cells]))
    return Table(columns, len(keys), int(sum(combined)))


def of_ranking(ranking: pd.DataFrame) -> Table:
    """What `rank` gives, for the trackers that have a rank."""
    ranking = ranking[ranking["rank"].notna()]
    size = len(ranking)
    numbers = _numbers(pd.concat([ranking["value"], ranking["low"], ranking["high"]]))
    intervals = map("{} to {}".format, numbers[size : 2 * size], numbers[2 * size :])
    return Table(
        [
            ("tracker", _texts(ranking.index)),
            ("rank", _texts(ranking["rank"])),
            ("its interval", _texts([*map(words.span, ranking["rank_low"], ranking["rank_high"])])),
            ("value", list(map(Cell, numbers[:size], ranking["status"] != "optimal"))),
            ("its interval", _texts(list(intervals))),
            ("first in", _texts([words.share(first, 1) for first in ranking["first"]])),
        ]
    )


def disagreements(rows: pd.DataFrame, keys: list[str]) -> Table:
    """Each pair of trackers that HOTA, MOTA or IDF1 puts the other way round, the totals first.

    A tie is no disagreement, and neither is an order that the bounds leave open.
    """
    found = []
    ordered = rows[rows["value"].notna()].sort_values(["total", "combined"], ascending=False)
    for (_, *labels), own in ordered.groupby(["combined", *keys], sort=False, dropna=False):
        for ahead, behind in permutations(own.to_dict("records"), 2):
            against = [name for name in BESIDE if behind[name] > ahead[name] + 1e-12]
            if against and ahead["value"] * (1 + 1e-12) < behind["lower_bound"]:
                found.append([*labels, ahead["tracker"], behind["tracker"], ", ".join(against)])
    header = [*keys, "ahead", "behind", "reversed by"]
    columns = [(name, _texts([row[n] for row in found])) for n, name in enumerate(header)]
    return Table(columns, len(header))


def _fractions(values: pd.Series) -> list[str]:
    return ["" if pd.isna(value) else f"{value:.4f}" for value in values]


def _values(rows: pd.DataFrame, rivals: bool) -> list[Cell]:
    """A row without a value shows its status. Values that agree to 12 digits are equal."""
    value, known = rows["value"], rows["value"].notna()
    bound = known & (rows["status"] != "optimal")
    lower = rows["lower_bound"].where(bound, value)
    texts = rows["text"] if "text" in rows else _numbers(value)
    cells = []
    for (index, row), text in zip(rows.iterrows(), texts, strict=True):
        best = rivals and row["value"] <= lower.drop(index).min() * (1 + 1e-12)
        cells.append(Cell(text or row["status"], bool(bound[index]), bool(best)))
    return cells


def _numbers(values: pd.Series) -> list[str]:
    texts = iter(words.column(values.dropna().tolist()))
    return ["" if pd.isna(value) else next(texts) for value in values]


def _texts(values: Sequence[object]) -> list[Cell]:
    return [Cell("" if pd.isna(value) else str(value)) for value in values]
