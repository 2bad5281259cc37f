"""The tables that label a model's expressions, and sums within their groups."""

from collections.abc import Mapping, Sequence
from typing import Any

import cvxpy as cp
import numpy as np
import pandas as pd

from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.formulations.layout import sums
from ptgospa_cvx.results import tables


def table(name: str, costs: Costs) -> pd.DataFrame:
    """A new table of "cells" or of "pairs"."""
    cells = tables.cells(costs)
    if name == "cells":
        return cells
    return cells[["truth", "estimate"]].drop_duplicates(ignore_index=True)


def check_rows(name: str, given: pd.DataFrame, costs: Costs) -> None:
    """CVXPY reads a mask or a column by position, so rows that have moved would mislead it."""
    keys = table(name, costs).filter(["truth", "estimate", "step"])
    if not np.array_equal(given.filter(list(keys)), keys):
        raise InputError(
            f"the rows of model.{name} were reordered or changed, so they no longer stand beside "
            f"the model's expressions; `del model.{name}` restores them, and any constraint "
            "that was written from the changed table must be written again"
        )


def sum_by(values: Any, by: str | Sequence[str], labels: Mapping[str, pd.DataFrame]) -> Any:
    """As `Model.sum`. The table is the one that is as long as `values`, and has the columns."""
    columns, shape = [by] if isinstance(by, str) else list(by), np.shape(values)
    fitting = {name: each for name, each in labels.items() if shape == (len(each),)}
    if not fitting:
        lengths = " or ".join(f"of {name} ({len(each):,})" for name, each in labels.items())
        raise InputError(f"sum needs an entry for each row {lengths}; got the shape {shape}")
    for name, each in fitting.items():
        if columns and set(columns) <= set(each.columns):
            return _sum_within(values, each, columns)
        known = f"{name}, which has {', '.join(map(str, each.columns))}"
    raise InputError(f"by must name columns of {known}; got {by!r:.60}")


def _sum_within(values: Any, labels: pd.DataFrame, columns: list[str]) -> Any:
    groups = labels.groupby(columns, dropna=False, observed=True)
    total = sums(groups.ngroup().to_numpy(), groups.ngroups)
    if isinstance(values, cp.Expression):
        return total @ values
    if isinstance(values, pd.Series) and labels.index.isin(values.index).all():
        values = values.reindex(labels.index)  # A column of a sorted copy of the table.
    return pd.Series(total @ np.asarray(values, float), groups.size().index)
