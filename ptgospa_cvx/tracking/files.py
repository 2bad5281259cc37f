"""What a filter reads: a table of measurements, and a model in JSON."""

import logging
import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError, as_input_error, spelt, warn
from ptgospa_cvx.files.decoding import read_text
from ptgospa_cvx.files.json_text import parse_json
from ptgospa_cvx.io import names
from ptgospa_cvx.io.load.parsing import read_sheet
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.io.load.times import read_times
from ptgospa_cvx.io.pair.grids import describe, find_grid, show, steps_on
from ptgospa_cvx.limits import MAX_MAGNITUDE, MAX_SCANS
from ptgospa_cvx.models import TimeGrid
from ptgospa_cvx.support.arrays import Floats, Ints
from ptgospa_cvx.support.atomic import PathLike
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.tracking.measurements import Measurements
from ptgospa_cvx.tracking.model import LinearGaussianModel

logger = logging.getLogger(__name__)


def read_model(path: PathLike) -> LinearGaussianModel:
    """Read a filter's model from a file.

    Args:
        path: A JSON file whose keys are the fields of `LinearGaussianModel`.

    Returns:
        The `LinearGaussianModel`.

    Example:
        >>> from pathlib import Path
        >>> from ptgospa_cvx.io.measurements import read_model
        >>> from ptgospa_cvx.tracking import LinearGaussianModel
        >>> text = LinearGaussianModel.paper(detection=0.9).model_dump_json()
        >>> _ = Path("model.json").write_text(text)
        >>> read_model("model.json").detection
        0.9
    """
    document = parse_json(read_text(path), str(path))
    if not isinstance(document, dict):
        raise InputError(f"{path}: a model is a JSON object, with keys such as 'transition'")
    known = LinearGaussianModel.model_fields
    version = known["format"].default
    if document.get("format", version) != version:
        raise InputError(f"{path}: the format is {document['format']!r:.60}, not {version!r}")
    if unknown := [key for key in document if key not in known]:
        raise InputError(f"{path}: unknown key {unknown[0]!r:.60}; a model has {', '.join(known)}")
    with as_input_error(path):
        return LinearGaussianModel.model_validate(document)


@documented()
def read_measurements(
    source: PathLike | pd.DataFrame,
    measured: Sequence[str] = ("x", "y"),
    *,
    dt: float | None = None,
    first_step: int | None = None,
    last_step: int | None = None,
) -> Measurements:
    """Read the scans for a filter from a table with a row for each measurement.

    A step without rows is an empty scan, and a row without coordinates marks one.

    Args:
        source: The path of the table, or a DataFrame. It needs a column of times.
        measured: The names of the columns that hold a measurement's coordinates.
        dt: The time from one step to the next; by default the times are whole step numbers.
        first_step, last_step: The span of the scans, which must cover every row; by default it runs
            from the table's first step to its last.

    Returns:
        `Measurements`, whose `scans` have an array for each step.

    Example:
        >>> import pandas as pd
        >>> from ptgospa_cvx.io.measurements import read_measurements
        >>> rows = pd.DataFrame({"time": [1, 1, 3], "x": [0, 90, 2], "y": [0, 9, 2]})
        >>> [len(scan) for scan in read_measurements(rows).scans]
        [2, 0, 1]
    """
    sheet = read_sheet(source)
    if sheet.header is None:
        raise InputError(
            f"{sheet.name}: no header; the first line should be like time,{','.join(measured)}"
        )
    clock = sheet.find(
        (*names.NAMES["step"], *names.NAMES["time"])
        if dt is None
        else (*names.NAMES["time"], *names.NAMES["step"])
    )
    if clock is None:
        raise _missing(sheet, "time")
    columns = [_column(sheet, name) for name in measured]
    if unused := [name for i, name in enumerate(sheet.header) if i not in (clock, *columns)]:
        warn(f"{sheet.name}: every row is one measurement; unused columns: {', '.join(unused)}")
    step, grid = _steps(sheet, clock, dt)
    span = _span(sheet, step, first_step, last_step)
    points = _points(sheet, columns)
    # Sorted, so that the result and its track ids do not depend on the order of the rows.
    order = np.lexsort((*points.T[::-1], step))
    order = order[~np.isnan(points[order, 0])]
    scans = np.split(points[order], np.searchsorted(step[order], span[1:])) if span else []
    _check_repeats(sheet, order, np.column_stack([step, points])[order])
    logger.info(f"{sheet.name}: {len(order):,} measurements in {len(span):,} steps")
    return Measurements(start=span.start, scans=tuple(scans), grid=grid)


def _missing(sheet: Sheet, name: str, hint: str = "") -> InputError:
    listed = ", ".join(f"{each:.30}" for each in (sheet.header or [])[:20])
    return InputError(f"{sheet.name}: no column {name!r} among {listed}{hint}")


def _column(sheet: Sheet, name: str) -> int:
    if (column := sheet.find([names.key(name)])) is not None:
        return column
    spelt = [names.coordinate_key(each) for each in sheet.header or []]
    if spelt.count(names.coordinate_key(name)) != 1:
        raise _missing(sheet, name, "; the model's `measured` names the columns")
    return spelt.index(names.coordinate_key(name))


def _steps(sheet: Sheet, column: int, dt: float | None) -> tuple[Ints, TimeGrid | None]:
    if dt is not None and not 0 < dt < math.inf:
        raise InputError(f"{spelt('dt')} must be a positive number, got {dt:g}")
    if not len(sheet):
        return np.zeros(0, np.int64), None
    times = read_times(sheet, column)
    if dt is not None:
        grid = find_grid([times.values], dt, times.dates)
        step, off = steps_on(grid, times.values)
        if off.any():
            time = show(times.values[off.argmax()], grid.dates)
            raise sheet.fault(int(off.argmax()), f"time {time} is off the {describe(grid)}")
        return step, grid
    # The model fixes the period, so a spacing guessed from the file could be wrong in silence.
    faulty = times.dates | (times.values % 1 != 0) | (np.abs(times.values) >= 2**52)
    if faulty.any():
        time = show(times.values[faulty.argmax()], times.dates)
        raise sheet.fault(
            int(faulty.argmax()),
            f"time {time} is no step number; give {spelt('dt')}, the time that "
            "one step of the model takes",
        )
    step = times.values.astype(np.int64)
    gaps = np.diff(np.unique(step))
    if len(gaps) > 2 and (stride := np.gcd.reduce(gaps)) > 1:
        warn(
            f"{sheet.name} has measurements only once in {stride} steps, so the scans between "
            f"count as empty; if one step of the model takes {stride}, "
            f"give {spelt('dt', int(stride))}"
        )
    return step, None


def _span(sheet: Sheet, step: Ints, first: int | None, last: int | None) -> range:
    if first is None:
        first = int(step.min()) if len(step) else 1
    if last is None:
        last = int(step.max()) if len(step) else first - 1
    outside = (step < first) | (step > last)
    if outside.any():
        row = int(outside.argmax())
        raise sheet.fault(row, f"step {step[row]} is outside the steps {first} to {last} asked for")
    if last - first >= MAX_SCANS:
        raise InputError(
            f"{sheet.name}: steps {first} to {last} are past the limit of {MAX_SCANS:,} scans; "
            f"if these are times, give {spelt('dt')}"
        )
    return range(first, last + 1)


def _points(sheet: Sheet, columns: list[int]) -> Floats:
    points = np.column_stack([sheet.numbers(column) for column in columns])
    faulty = ~(np.abs(points) <= MAX_MAGNITUDE) & ~np.isnan(points).all(axis=1, keepdims=True)
    if faulty.any():
        row, column = np.argwhere(faulty)[0]
        cause = "no value" if np.isnan(points[row, column]) else f"the value {points[row, column]}"
        raise sheet.fault(row, f"{sheet.title(columns[column])} has {cause}")
    return points


def _check_repeats(sheet: Sheet, order: Ints, rows: Floats) -> None:
    repeats = np.flatnonzero((rows[1:] == rows[:-1]).all(axis=1))
    if len(repeats):
        first, second = (sheet.where(order[repeats[0] + each]) for each in (0, 1))
        warn(f"{sheet.name}: {second} repeats {first}; each counts as a measurement of its own")
