"""A result's assignment as bars: one for each stretch over which a pair stays as it is."""

from collections import Counter

import numpy as np
import pandas as pd

from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.results.scores import Result, StepResult
from ptgospa_cvx.support.arrays import Ints, changes, expand

_CELL = ["truth", "estimate", "step"]


def bars(result: Result | StepResult, truths: list[int | str], shown: range) -> pd.DataFrame:
    """`row`, `estimate`, `first`, `last`, `weight`, `below` and `close` for each bar.

    `row` is a position in `truths`. `below` is the weight stacked under the bar. A pair that
    is close has two bars, one over the other: one as assigned, and one as close.
    """
    close = _of(result.matches, truths)
    close = close[close["step"].between(shown.start, shown.stop - 1)].assign(below=0.0)
    if isinstance(result, StepResult):
        return _runs(close).assign(close=True)
    held = _of(result.assignments, truths)
    held = held.assign(
        first=held["first"].clip(lower=shown.start), last=held["last"].clip(upper=shown.stop - 1)
    ).query("first <= last")
    split = _stacked(held[held["weight"] < 1])
    close = close.drop(columns="below").merge(split[[*_CELL, "below"]], "left", _CELL)
    parts = [
        held[held["weight"] == 1].assign(below=0.0, close=False),
        _runs(split).assign(close=False),
        _runs(close.fillna({"below": 0.0})).assign(close=True),
    ]
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)


def tints(results: list[Result | StepResult]) -> dict[int | str, str]:
    """A tint for each matched estimate, other than its neighbours' in a row while tints last.

    It depends on neither the rows nor the steps shown, so close-ups keep their colours.
    """
    chosen: dict[int | str, str] = {}
    for result in results:
        neighbours = _neighbours(result.matches)
        used = Counter(chosen.values())
        for estimate in sorted(neighbours, key=lambda each: -len(neighbours[each])):
            if estimate not in chosen:
                near = Counter(chosen.get(other) for other in neighbours[estimate])
                chosen[estimate] = min(style.TINTS, key=lambda tint: (near[tint], used[tint]))
                used[chosen[estimate]] += 1
    return chosen


def _neighbours(matches: pd.DataFrame) -> dict[int | str, list[int | str]]:
    """For each estimate, those that a truth is matched to just before or after it."""
    truth, (estimate, ids) = pd.factorize(matches["truth"])[0], pd.factorize(matches["estimate"])
    order = np.lexsort((matches["step"], truth))
    truth, estimate, ids = truth[order], estimate[order], ids.tolist()
    neighbours: dict[int | str, list[int | str]] = {each: [] for each in ids}
    for at in np.flatnonzero(changes(estimate) & ~changes(truth)):
        before, after = ids[estimate[at - 1]], ids[estimate[at]]
        neighbours[before].append(after)
        neighbours[after].append(before)
    return neighbours


def row_of(ids: pd.Series, truths: list[int | str]) -> Ints:
    """Each id's position in `truths`, or -1."""
    return np.asarray(pd.Index(truths, dtype=object).get_indexer(ids.astype(object)))


def _of(table: pd.DataFrame, truths: list[int | str]) -> pd.DataFrame:
    table = table.astype({"truth": object, "estimate": object})
    return table.assign(row=row_of(table["truth"], truths)).query("row >= 0")


def _stacked(held: pd.DataFrame) -> pd.DataFrame:
    """Fractional stretches step by step, each with the weight of those before it."""
    which, step = expand(held["first"].to_numpy(), held["last"].to_numpy() + 1)
    cells = held.iloc[which].assign(step=step).reset_index(drop=True)
    return cells.assign(below=cells.groupby(["row", "step"])["weight"].cumsum() - cells["weight"])


def _runs(cells: pd.DataFrame) -> pd.DataFrame:
    cells = cells.assign(pair=pd.factorize(cells["estimate"])[0])
    cells = cells.sort_values(["row", "pair", "step"])
    step = cells["step"].to_numpy()
    keys = (cells[key].to_numpy() for key in ("row", "pair", "weight", "below"))
    begins = changes(*keys, step - np.arange(len(step)))
    runs = cells.loc[begins, ["row", "estimate", "weight", "below"]]
    return runs.assign(first=step[begins], last=step[np.roll(begins, -1)])
