"""Sums of an expression within the groups of a table."""

from collections.abc import Mapping, Sequence
from typing import Any

import cvxpy as cp
import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.formulations.layout import sums


def sum_by_columns(values: Any, by: str | Sequence[str], tables: Mapping[str, pd.DataFrame]) -> Any:
    """As `Model.sum`. The table is the one that is as long as `values`, and has the columns."""
    columns, shape = [by] if isinstance(by, str) else list(by), np.shape(values)
    fitting = {name: table for name, table in tables.items() if shape == (len(table),)}
    if not fitting:
        lengths = " or ".join(f"of {name} ({len(table):,})" for name, table in tables.items())
        raise InputError(f"sum needs an entry for each row {lengths}; got the shape {shape}")
    for name, table in fitting.items():
        if columns and set(columns) <= set(table.columns):
            # The index has each row's place, also if the user has sorted the table.
            groups = table.sort_index().groupby(columns, dropna=False, observed=True)
            total = sums(groups.ngroup().to_numpy(), groups.ngroups)
            if isinstance(values, cp.Expression):
                return total @ values
            return pd.Series(total @ np.asarray(values, float), groups.size().index)
        known = f"{name}, which has {', '.join(map(str, table.columns))}"
    raise InputError(f"by must name columns of {known}; got {by!r:.60}")
