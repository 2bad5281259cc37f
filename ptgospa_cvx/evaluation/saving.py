"""Saving a result as data to read back, or as a report for people."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.files.json_text import write_json
from ptgospa_cvx.landscapes import saving as landscapes
from ptgospa_cvx.results.saving import SavedResult, to_record, total_rows, write_rows
from ptgospa_cvx.support.atomic import PathLike, write_text
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.inputs import protect_inputs

_REPORTS = (".tex", ".html")


@documented()
def save_result(
    result: Any,
    path: PathLike,
    *,
    overwrite: bool = False,
    truth: PathLike | None = None,
    estimate: PathLike | None = None,
    read_options: BaseModel | Mapping[str, Any] | None = None,
    inspection: Any = None,
) -> None:
    """Write a result to a file, as data to read back or as a report for people.

    The file is written whole or not at all. A result does not know which files it came from, so
    the last four arguments can record that. A table of folders knows it already.

    In a report, names stay text. Under pdfLaTeX, a letter beyond Greek and the common accents is
    printed as its code point. You may sort a table of folders or drop whole trackers from it, but
    one whose rows no longer add up is refused.

    Args:
        result: What a metric, `compare`, `score_folders` or `compare_folders` returned, or a
            landscape, a board or paths. What `load_result` gave is written with all that its file
            held, so a stored run can become a report.
        path: The file, whose suffix decides its kind. `load_result` opens `.json` and `.csv`,
            `.tex` is a table for a paper, and `.html` is a report. A landscape, a board or paths
            go to `.html`, or to `.json` for `load_landscape`.
        truth, estimate: The paths of the files that were scored, for the record.
        read_options: The `ReadOptions`, or a dictionary of them, for the record.
        inspection: What `inspect` returned, to record how the files were read.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, _ = pt.examples.integrality_gap()
        >>> both = pt.compare(truth, estimate, c=10, gamma=8, p=1)
        >>> pt.save_result(both, "example-table.tex")
        >>> pt.save_result(both, "example-both.json")
        >>> pt.load_result("example-both.json").table[["exact", "relaxed", "gap"]]
           exact  relaxed  gap
        0   43.0     42.0  1.0
    """
    given = {"truth": truth, "estimate": estimate, "read_options": read_options}
    run = {name: value for name, value in given.items() if value is not None}
    if isinstance(result, landscapes.Answer):
        _protect_sources(path, result.run | run)
        return save_landscape(result, path, overwrite=overwrite)
    if inspection is not None:
        kept = ("readings", "warnings", "findings")
        run |= {name: value for name, value in inspection.to_dict().items() if name in kept}
    record = to_record(result, run)
    _protect_sources(path, record)
    if "rows" in record and Path(path).suffix.lower() in _REPORTS:
        table = result.table if isinstance(result, SavedResult) else result
        _check_sums(table, record["parameters"]["p"])
    write_record(record, path, overwrite=overwrite, result=result)
    return None


def save_landscape(
    result: landscapes.Answer,
    path: PathLike,
    *,
    overwrite: bool = False,
    at: tuple[float, float] | None = None,
) -> None:
    """Write a landscape, a board or paths. A page marks the point `at`, and describes it."""
    if Path(path).suffix.lower() == ".json":
        write_json(landscapes.to_record(result), path, overwrite=overwrite)
    elif Path(path).suffix.lower() == ".html":
        from ptgospa_cvx.evaluation.report.landscapes import page

        write_text(path, page(result, at), overwrite=overwrite)
    else:
        raise InputError(f"{path}: the name of a landscape must end in .json or .html")


def _protect_sources(path: PathLike, run: Mapping[str, Any]) -> None:
    """Refuse to write over a file that the record of a run names as its input."""
    sources = [run.get("truth"), run.get("estimate"), *run.get("estimates", {}).values()]
    protect_inputs([path], [run.get("read_options"), *(Path(each) for each in sources if each)])


def _check_sums(table: pd.DataFrame, p: float) -> None:
    """A table keeps its `attrs` when rows are dropped, and its sums are then of other rows."""
    totals = total_rows(table).set_index("tracker")["upper_bound"]
    for tracker, own in table.groupby("tracker"):
        parts = own.loc[~own["combined"], "upper_bound"].astype(float)
        summed = (parts**p).sum(skipna=False) ** (1 / p)
        if not np.isclose(totals.get(tracker, -1), summed, rtol=1e-9, atol=0, equal_nan=True):
            raise InputError(
                f"a report needs all of a tracker's rows, and those of {tracker} do not add up "
                "to a combined one; choose with sequences= or cls= when scoring"
            )


def write_record(
    record: dict[str, Any], path: PathLike, *, overwrite: bool = False, **for_plots: Any
) -> None:
    """Write what `to_record` made. A report draws from its `result` and `sides`, if given."""
    suffix = Path(path).suffix.lower()
    if suffix == ".json":
        write_json(record, path, overwrite=overwrite)
    elif suffix == ".csv":
        write_rows(record, path, overwrite=overwrite)
    elif suffix in _REPORTS:
        from ptgospa_cvx.evaluation.report import write_report

        write_report(record, path, overwrite=overwrite, **for_plots)
    else:
        raise InputError(f"{path}: the name must end in .json or .csv, or in .tex or .html")
