"""How sure a ranking is: a bootstrap over sequences, paired across trackers."""

import logging
import math
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.evaluation.table import SCOPE
from ptgospa_cvx.limits import MAX_VALUES
from ptgospa_cvx.results.saving import SavedResult
from ptgospa_cvx.solvers.solution import worst
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.integers import checked_integer
from ptgospa_cvx.support.words import count

SAMPLES, LEVEL = 10_000, 0.95

logger = logging.getLogger(__name__)

_RANKS = ("rank", "rank_low", "rank_high")


class Ranking(pd.DataFrame):
    """A table that says, wherever it is shown, how far its order holds."""

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n{SCOPE}"

    def _repr_html_(self) -> str | None:
        table = super()._repr_html_()
        return table and f"{table}<p>{SCOPE}</p>"


@documented()
def rank(
    table: pd.DataFrame | SavedResult,
    *,
    samples: int = SAMPLES,
    level: float = LEVEL,
    seed: int = 0,
) -> pd.DataFrame:
    """Rank trackers, and say how far the order could be down to the choice of sequences.

    This is a bootstrap. Each sample draws as many sequences as there are, with replacement, the
    same for every tracker, and ranks the trackers on those.

    The order holds at the table's `c` and `gamma` only, as a line below it says;
    `landscape_folders` and `ptgospa landscape` prove it over a range. If you join tables yourself,
    see that they have the same `c` and `gamma`, as this cannot tell.

    Args:
        table: What `score_folders`, `compare_folders` or `load_result` returned. Of a comparison,
            the exact values count.
        samples: How many samples to draw.
        level: The share of the samples that each interval holds.
        seed: The random seed of the samples.

    Returns:
        A DataFrame with a row for each tracker, the best first. The combined `value` has the
        interval `low` to `high`, and the `rank` has `rank_low` to `rank_high`. `first` is the share
        of samples that the tracker wins; those that tie for a win split it. Values that agree to 12
        digits share a rank. A tracker that lacks a sequence is "incomplete" in `status`, and has no
        figures.

    Example:
        Six sequences of one state each. A has the better combined value, but B wins three of
        them, so the order is not sure:

        >>> import pandas as pd
        >>> import ptgospa_cvx as pt
        >>> truth = pd.DataFrame({"sequence": list("uvwxyz"), "step": 1, "id": 1, "x": 0})
        >>> trackers = {"A": truth.assign(x=2), "B": truth.assign(x=[1, 1, 1, 4, 4, 4])}
        >>> ranking = pt.rank(pt.score_folders(truth, trackers, c=10, gamma=1, p=1, jobs=1))
        >>> ranking[["value", "rank", "rank_low", "rank_high"]]
                 value  rank  rank_low  rank_high
        tracker
        A         12.0     1         1          2
        B         15.0     2         1          2
    """
    rows, p = _rows_and_order(table)
    # A sample holds a number for each sequence, and about ten for each tracker.
    width = rows["sequence"].nunique() + 10 * rows["tracker"].nunique()
    checked_integer("samples", samples, least=1, most=max(MAX_VALUES // width, SAMPLES))
    checked_integer("seed", seed, least=0)
    if not (isinstance(level, Real) and 0 < level < 1):
        raise InputError(f"level must lie between 0 and 1, got {level!r:.60}")
    ranking, caveats = bootstrap(rows, p, samples, level, seed)
    for caveat in caveats:
        warn(caveat, about_input=False)
    logger.info(SCOPE)
    ranking = Ranking(ranking)
    ranking.attrs["note"] = SCOPE
    return ranking


def bootstrap(
    rows: pd.DataFrame, p: float, samples: int = SAMPLES, level: float = LEVEL, seed: int = 0
) -> tuple[pd.DataFrame, list[str]]:
    """The ranking of rows that are not combined ones, and what a reader must be told of it."""
    keys = [key for key in ("tracker", "sequence", "class") if key in rows]
    if len(twice := rows[rows.duplicated(keys)]):
        names = ", ".join(map(str, twice[keys].iloc[0]))
        raise InputError(f"the table has two rows for {names}")
    power = _values(rows) ** p
    cells = power.groupby([rows["tracker"], rows["sequence"]])
    trackers = pd.Index(rows["tracker"].unique(), name="tracker")
    powers = cells.sum().where(cells.count() == cells.size()).unstack().reindex(trackers)
    # A file that cannot be read has one row, under its own name, for all the sequences in it.
    if powers.notna().any(axis=None):
        powers = powers.dropna(axis=1, how="all")
    complete = powers.drop(rows.loc[power.isna(), "tracker"]).dropna()
    ranking = _resample(complete, p, samples, level, seed).reindex(trackers)
    status = rows.groupby("tracker")["status"].agg(lambda own: worst(*own))
    ranking["status"] = status.reindex(trackers).where(ranking["rank"].notna(), "incomplete")
    ranking = ranking.astype(dict.fromkeys(_RANKS, "Int64")).sort_values("rank", kind="stable")
    return ranking, _caveats(ranking["status"], powers.shape[1], level)


def _values(rows: pd.DataFrame) -> pd.Series:
    return rows["exact" if "exact" in rows else "value"].astype(float)


def _rows_and_order(given: Any) -> tuple[pd.DataFrame, float]:
    table = given.table if isinstance(given, SavedResult) else given
    columns = set(table.columns) if isinstance(table, pd.DataFrame) else set()
    if not ({"tracker", "sequence", "status"} <= columns and {"value", "exact"} & columns):
        raise InputError("expected a table from score_folders or compare_folders")
    rows = table[~table["combined"].astype(bool)] if "combined" in columns else table
    if rows.empty:
        raise InputError("the table has no row for a sequence")
    rows = rows.reset_index(drop=True)
    run = given.run if isinstance(given, SavedResult) else table.attrs.get("run")
    return rows, run["parameters"]["p"] if run else _order_of(rows)


def _order_of(rows: pd.DataFrame) -> float:
    """pandas drops a table's `attrs` in many ways, but the terms add up to value^p."""
    if set(TERMS) <= set(rows):
        rows = rows[_values(rows) > 0]
        value, power = np.log(_values(rows)), np.log(rows[list(TERMS)].sum(axis=1))
        if value.any():
            p = round(float(value @ power / (value @ value)), 12)
            if not np.allclose(p * value, power, rtol=0, atol=1e-6):
                raise InputError("the rows' terms do not add up to their values at any one p")
            return p
    raise InputError("the table does not tell p; pass it as score_folders or load_result gave it")


def _resample(
    powers: pd.DataFrame, p: float, samples: int, level: float, seed: int
) -> pd.DataFrame:
    """`powers` has a row for each tracker and a column for each sequence."""
    sequences = powers.shape[1]
    drawn = np.random.default_rng(seed).multinomial(sequences, [1 / sequences] * sequences, samples)
    value = powers.to_numpy().sum(axis=1) ** (1 / p)
    values = np.einsum("ns,ts->nt", drawn, powers.to_numpy()) ** (1 / p)
    ranks, tails = _ranks(values), [(1 - level) / 2, (1 + level) / 2]
    low, high = np.quantile(values, tails, axis=0)
    rank_low, rank_high = np.quantile(ranks, tails, axis=0, method="inverted_cdf")
    wins = ranks == 1
    columns = {
        "value": value,
        "low": low,
        "high": high,
        "rank": _ranks(value),
        "rank_low": rank_low,
        "rank_high": rank_high,
        "first": (wins / wins.sum(axis=1, keepdims=True)).mean(axis=0),
    }
    return pd.DataFrame(columns, powers.index)


def _ranks(values: Floats) -> Floats:
    digit = 10 ** (np.floor(np.log10(np.where(values > 0, values, 1))) - 11)
    return np.asarray(rankdata(np.round(values / digit) * digit, "min", axis=-1))


def _caveats(status: pd.Series, sequences: int, level: float) -> list[str]:
    caveats = []
    # Of two equal trackers, one wins on all n sequences with probability 2^(1 - n).
    if sequences < (needed := math.ceil(1 - math.log2(1 - level))):
        caveats.append(
            f"too few sequences to rank with {100 * level:g}% confidence: the table has "
            f"{count(sequences, 'sequence')}, and with fewer than {needed} even a win on each can "
            "be chance. The intervals are too narrow"
        )
    if names := ", ".join(map(str, status.index[status == "incomplete"])):
        caveats.append(f"not ranked, for want of a value on every sequence: {names}")
    if names := ", ".join(map(str, status.index[~status.isin(["optimal", "incomplete"])])):
        caveats.append(f"ranked by upper bounds, as the values are not proved optimal: {names}")
    return caveats
