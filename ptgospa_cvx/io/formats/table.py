"""Tables with a header and a row for each state."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.io import covariances, names, scores
from ptgospa_cvx.io.options import Role, Scores
from ptgospa_cvx.io.rows import Rows, Times
from ptgospa_cvx.io.text.cells import is_number
from ptgospa_cvx.io.text.sheet import Sheet
from ptgospa_cvx.io.text.times import read_times
from ptgospa_cvx.models.arrays import holes
from ptgospa_cvx.support.arrays import Floats, Ints

logger = logging.getLogger(__name__)

_RUN = ("run", "runid", "trial", "sequence", "seq", "video", "videoid", "scene")
_RESERVED = {
    *names.STEP, *names.TIME, *names.ID, *names.EXISTENCE, *names.SCORE, *names.CLASS,
    *names.HYPOTHESIS, *names.WEIGHT, *map(names.key, names.BOX), *_RUN,
}  # fmt: skip


def class_column(sheet: Sheet) -> int | None:
    """The column of classes, if there is one."""
    return sheet.find(names.CLASS)


def coordinates(sheet: Sheet) -> list[str]:
    """The columns of numbers that have no other meaning."""
    header = _header(sheet)
    spread = covariances.entries(header)
    free = {
        index: name
        for index, name in enumerate(header)
        if index not in spread and names.key(name) not in _RESERVED
    }
    positions = names.positions(list(free.values()))
    found = [name for index, name in free.items() if name in positions or _numeric(sheet, index)]
    if all(sheet.column(index).isna().all() for index in free):
        found = list(free.values())
    if not found:
        raise InputError(f"{sheet.name}: no coordinates, such as x and y, among {_listed(header)}")
    if len(set(found)) < len(found):
        twice = next(name for name in found if found.count(name) > 1)
        raise InputError(f"{sheet.name}: two columns are named {twice!r}; keep one")
    return found


def to_rows(sheet: Sheet, role: Role | None, mode: Scores, dims: Sequence[str]) -> Rows:
    """The states on the coordinates `dims`."""
    header = _header(sheet)
    id_column = _id_column(sheet)
    _check_one_run(sheet)
    _note_unread(sheet)
    hypothesis, weights = _hypotheses(sheet)
    if hypothesis is not None:
        # A row with nothing but a weight stands for a hypothesis without trajectories.
        filled = (sheet.frame.notna().sum(axis=1) > 2).to_numpy()
        sheet, hypothesis = sheet.take(filled), hypothesis[filled]
    step, times = _clock(sheet)
    track, ids = sheet.labels(id_column)
    mean = np.column_stack([sheet.numbers(header.index(dim)) for dim in dims])
    cov = covariances.read_cov(sheet, dims, holes(mean))
    existence = _existence(sheet, role, mode, mean)
    rows = Rows(sheet, track, ids, mean, tuple(dims), step, times, cov, existence, _boxes(sheet))
    if hypothesis is None:
        return rows
    pairs, track = np.unique(hypothesis * len(ids) + track, return_inverse=True)
    owner, which = np.divmod(pairs, max(len(ids), 1))
    return replace(rows, track=track, ids=[ids[i] for i in which], owner=owner, weights=weights)


def _header(sheet: Sheet) -> list[str]:
    if sheet.header is None:
        raise InputError(
            f"{sheet.name}: {sheet.width} columns and no header that names the time and the id. "
            "A table starts with a line such as time,id,x,y; MOTChallenge has 6 to 10 columns, "
            "and KITTI 17 or 18"
        )
    return sheet.header


def _listed(header: Sequence[str]) -> str:
    return "the columns " + ", ".join(f"{name:.30}" for name in header[:20])


def _numeric(sheet: Sheet, column: int) -> bool:
    """Whether a column is meant to hold numbers, even if some cell is mistyped."""
    filled = sheet.column(column).dropna()
    if filled.dtype.kind in "fiu":
        return len(filled) > 0
    sample = [is_number(str(cell).strip()) for cell in filled.head(100)]
    return 2 * sum(sample) >= len(sample) > 0


def _id_column(sheet: Sheet) -> int:
    for kind, synonyms in (("time", (*names.STEP, *names.TIME)), ("id", names.ID)):
        if (column := sheet.find(synonyms)) is None:
            raise InputError(
                f"{sheet.name}: no {kind} among {_listed(_header(sheet))}; name one column "
                f"{kind!r}, or give --format mot or kitti to read the columns by position"
            )
    if sum(names.key(name) in names.ID for name in _header(sheet)) > 1:
        logger.info(f"{sheet.name}: trajectories are told apart by {sheet.title(column or 0)}")
    return column or 0


def _check_one_run(sheet: Sheet) -> None:
    column = sheet.find(_RUN)
    if column is not None and (count := len(sheet.distinct(column)[1])) > 1:
        warn(
            f"{sheet.name}: {sheet.title(column)} has {count} values, yet all rows are read as "
            "one scene; split the table if they are separate"
        )


def _note_unread(sheet: Sheet) -> None:
    """Name the columns that are neither coordinates nor otherwise part of a state."""
    header = _header(sheet)
    roles = (names.STEP, names.TIME, names.ID, names.EXISTENCE, names.SCORE)
    used = {
        *map(sheet.find, (*roles, names.HYPOTHESIS, names.WEIGHT)),
        *covariances.entries(header),
    }
    known = {*coordinates(sheet), *names.BOX}
    if unread := [name for i, name in enumerate(header) if i not in used and name not in known]:
        logger.info(f"{sheet.name}: the set keeps nothing of {_listed(unread)}")


def _clock(sheet: Sheet) -> tuple[Ints | None, Times | None]:
    step, time = sheet.find(names.STEP), sheet.find(names.TIME)
    # Beside a time, a frame of text is a frame of reference.
    if step is None or (time is not None and len(sheet) and not _numeric(sheet, step)):
        return None, _times(sheet, time or 0)
    try:
        times = None if time is None else read_times(sheet, time)
    except InputError:
        times = None  # The steps are enough.
    return sheet.steps(step), times


def _times(sheet: Sheet, column: int) -> Times:
    times, date = read_times(sheet, column), sheet.find(["date"])
    if not times.dates and date not in (None, column) and len(sheet.distinct(date or 0)[1]) > 1:
        warn(f"{sheet.name}: {sheet.title(column)} alone gives the time, although the dates differ")
    return times


def _existence(sheet: Sheet, role: Role | None, mode: Scores, mean: Floats) -> Floats | None:
    column, score = sheet.find(names.EXISTENCE), sheet.find(names.SCORE)
    if column is not None:
        if score is not None and mode != "ignore":
            warn(f"{sheet.name}: {sheet.title(column)} gives existence, so the scores are unused")
        if names.key(_header(sheet)[column]) != "existence":
            logger.info(f"{sheet.name}: {sheet.title(column)} is the probability of existence")
        return sheet.numbers(column)
    existence = None if role == "truth" else scores.existence(sheet, score, mode)
    return None if existence is None else np.where(holes(mean), np.nan, existence)


def _boxes(sheet: Sheet) -> Floats | None:
    columns = [sheet.find([names.key(name)]) for name in names.BOX]
    found = [sheet.numbers(column) for column in columns if column is not None]
    return np.column_stack(found) if len(found) == len(columns) else None


def _hypotheses(sheet: Sheet) -> tuple[Ints | None, Floats | None]:
    """Each row's hypothesis, and each hypothesis's weight."""
    column, weight_column = sheet.find(names.HYPOTHESIS), sheet.find(names.WEIGHT)
    if column is None and weight_column is not None:
        warn(
            f"{sheet.name}: {sheet.title(weight_column)} is unused without a column 'hypothesis'; "
            "if it is a probability of existence, name it 'existence'"
        )
    if column is None or not len(sheet):
        return None, None
    if weight_column is None:
        raise InputError(f"{sheet.name}: {sheet.title(column)} needs a column 'weight' beside it")
    hypothesis, labels = sheet.labels(column)
    weight = sheet.numbers(weight_column, required=True)
    first = np.unique(hypothesis, return_index=True)[1]
    differs = weight != weight[first][hypothesis]
    if differs.any():
        row = int(differs.argmax())
        earlier = first[hypothesis[row]]
        raise sheet.fault(
            row,
            f"hypothesis {labels[hypothesis[row]]!r} has weight {weight[row]}, "
            f"but {weight[earlier]} in {sheet.where(earlier)}",
        )
    return hypothesis, weight[first]
