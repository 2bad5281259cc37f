"""The states that a reading gives: a row for each, on the coordinates that were chosen."""

import logging
from dataclasses import replace

import numpy as np

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.io import names, scores
from ptgospa_cvx.io.columns.covariances import read_cov
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.load.times import read_times
from ptgospa_cvx.io.options import Scores
from ptgospa_cvx.io.pairing.coordinates import Space
from ptgospa_cvx.io.rows import Rows, Times, Tracks, check_filled
from ptgospa_cvx.io.selection import joint_labels
from ptgospa_cvx.models.arrays import holes
from ptgospa_cvx.support.arrays import Floats, Ints

logger = logging.getLogger(__name__)


def states(reading: Reading, index: list[int], mode: Scores) -> Rows | Tracks:
    """The states on some coordinates of the reading's `Space`; `mode` says what scores mean."""
    space, tracks = Space.of(reading), reading.tracks
    whole = index == list(range(space.dimension))
    if space.dims or not whole:
        _note_coordinates(reading, space, index)
    if tracks is None:
        # A number that overflows on its way into a state is refused there, with its line.
        with np.errstate(over="ignore", invalid="ignore"):
            return _rows(reading, space, index, mode)
    unscored = tracks.distinct and all(each.existence is None for each in tracks.distinct)
    if mode != "ignore" and reading.side != "truth" and unscored:
        warn(f"{reading.name}: there are no scores for --scores {mode}, so existence is 1")
    return tracks if whole else tracks.select(index)


def _rows(reading: Reading, space: Space, index: list[int], mode: Scores) -> Rows:
    hypothesis, weights = _hypotheses(reading)
    if hypothesis is not None:
        # A row with nothing but a weight stands for a hypothesis without trajectories.
        filled = (reading.sheet.frame.notna().sum(axis=1) > 2).to_numpy()
        reading, hypothesis = reading.take(filled), hypothesis[filled]
    sheet = reading.sheet
    step, times = _clock(reading)
    track, ids = _identities(reading)
    box, cov = reading.boxes(), None
    if box is not None and reading.centred:
        mean = (box[:, :2] + box[:, 2:] / 2)[:, index]
    else:
        dims = space.named(index) or [names.unnamed(space.dimension)[i] for i in index]
        mean = np.column_stack([sheet.numbers(reading.coordinates[dim]) for dim in dims])
        cov = read_cov(reading, dims, holes(mean))
    if reading.centred or reading.format.layouts:
        check_filled(sheet, mean)
    existence = _existence(reading, mode, mean)
    rows = Rows(sheet, track, ids, mean, space.named(index), step, times, cov, existence, box)
    if hypothesis is None:
        return rows
    pairs, track = np.unique(hypothesis * len(ids) + track, return_inverse=True)
    owner, which = np.divmod(pairs, max(len(ids), 1))
    return replace(rows, track=track, ids=[ids[i] for i in which], owner=owner, weights=weights)


def _clock(reading: Reading) -> tuple[Ints | None, Times | None]:
    sheet, step, time = reading.sheet, reading.one("step"), reading.one("time")
    try:
        times = read_times(sheet, time.index) if time else None
    except InputError:
        if step is None:
            raise
        times = None  # The steps are enough.
    if times and reading.format.timestamps:
        times = replace(times, measured=True)
    return sheet.steps(step.index) if step else None, times


def _identities(reading: Reading) -> tuple[Ints, list[int | str]]:
    """The ids, with the class in front where ids start again in each and some is used in two."""
    sheet, kind, columns = reading.sheet, reading.one("class"), reading.indices("id")
    if kind is None or not (reading.format.classes or kind.index in columns[1:]):
        return joint_labels(sheet, columns, " ")
    track, ids = joint_labels(sheet, [each for each in columns if each != kind.index], " ")
    spelling, spellings = sheet.labels(kind.index)
    kinds, merged = np.unique([str(each).capitalize() for each in spellings], return_inverse=True)
    if len(kinds) > 1:
        listed = ", ".join(map(str, kinds))
        logger.info(f"{sheet.name}: the classes {listed} count alike; --class picks one")
    pairs, paired = np.unique(track * len(kinds) + merged[spelling], return_inverse=True)
    if len(pairs) == len(ids):
        return track, ids
    return paired, [f"{kinds[pair % len(kinds)]} {ids[pair // len(kinds)]}" for pair in pairs]


def _existence(reading: Reading, mode: Scores, mean: Floats) -> Floats | None:
    sheet, stated, score = reading.sheet, reading.one("existence"), reading.one("score")
    if stated is not None:
        if score is not None and mode != "ignore" and reading.side != "truth":
            warn(f"{sheet.name}: {reading.title(stated)} gives existence, so the scores are unused")
        return sheet.numbers(stated.index)
    if reading.side == "truth":
        return None
    existence = scores.existence(sheet, score.index if score else None, mode)
    return None if existence is None else np.where(holes(mean), np.nan, existence)


def _hypotheses(reading: Reading) -> tuple[Ints | None, Floats | None]:
    """Each row's hypothesis, and each hypothesis's weight."""
    sheet, column, weights = reading.sheet, reading.one("hypothesis"), reading.one("weight")
    if column is None or not len(sheet):
        return None, None
    if weights is None:
        raise InputError(f"{sheet.name}: {reading.title(column)} needs a column 'weight' beside it")
    hypothesis, labels = sheet.labels(column.index)
    weight = sheet.numbers(weights.index, required=True)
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


def _note_coordinates(reading: Reading, space: Space, index: list[int]) -> None:
    labels = space.dims or [f"coordinate {i}" for i in range(space.dimension)]
    note = f"{reading.name}: using {', '.join(labels[i] for i in index)}"
    if reading.meaning:
        note += f" ({reading.meaning})"
    if unused := [label for i, label in enumerate(labels) if i not in index]:
        note += f", not {', '.join(unused)}; --dims chooses"
    logger.info(note)
    if (header := reading.sheet.header) and (unread := reading.indices("unused", "class")):
        listed = ", ".join(f"{header[i]:.30}" for i in sorted(unread)[:20])
        logger.info(f"{reading.name}: the set keeps nothing of the columns {listed}")
