"""Saving a result as data to read back, or as a report for people."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io.saving.results import to_record, write_data
from ptgospa_cvx.support.atomic import PathLike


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
    """Write a result, a comparison or a table of folders atomically, as the suffix says.

    `.json` and `.csv` can be read back, `.tex` is a table for a paper, and `.html` a report.
    A result does not know its files, so `truth`, `estimate` and `read_options` may record them,
    and `inspection`, from `inspect`, how they were read. A table of folders knows all that.
    """
    given = {"truth": truth, "estimate": estimate, "read_options": read_options}
    run = {name: value for name, value in given.items() if value is not None}
    if inspection is not None:
        run |= {name: inspection.to_dict()[name] for name in ("readings", "warnings")}
    write_record(to_record(result, run), path, overwrite=overwrite, result=result)


def write_record(
    record: dict[str, Any], path: PathLike, *, overwrite: bool = False, **for_plots: Any
) -> None:
    """Write what `to_record` made. A report draws from its `result` and `sides`, if given."""
    suffix = Path(path).suffix.lower()
    if suffix in (".json", ".csv"):
        write_data(record, path, overwrite=overwrite)
    elif suffix in (".tex", ".html"):
        from ptgospa_cvx.evaluation.report import write_report

        write_report(record, path, overwrite=overwrite, **for_plots)
    else:
        raise InputError(f"{path}: the name must end in .json or .csv, or in .tex or .html")
