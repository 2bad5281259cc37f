"""Covariances that were flattened into a run of numbered columns, whole or as a triangle."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ptgospa_cvx.errors import report
from ptgospa_cvx.findings import Hint, Remedy, note, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.reading import Column, Ground, Reading
from ptgospa_cvx.models.checks import invalid_covariances
from ptgospa_cvx.support.arrays import Floats, Ints

_NUMBERED = re.compile(r"(.*?[^\W\d_])[\W_]*(\d{1,4})(?:[\W_]+(\d\d?))?\W*")
_READ = "the {number} columns from {title} on are read as {shape} of the covariance of {of}"
_OTHER = "a covariance of something else"
_DIAGONAL_FIRST = "the diagonal and then the upper triangle"
_LEAVE_OUT = Remedy("leaves them out", columns="unused={column}")

FLAT_COVARIANCE = note(
    "flat-covariance",
    _READ,
    "A run of numbered columns is a covariance in every row.",
    _LEAVE_OUT,
)
GUESSED_COVARIANCE = warning(
    "guessed-covariance",
    _READ,
    "Numbered columns are a covariance in every row, but their name, their order or the "
    "coordinates that they cover is a guess.",
    Remedy("confirms that", columns="cov={column}"),
    _LEAVE_OUT,
    Hint("names each entry", columns="cov_x_x=NAME,cov_x_y=NAME"),
)

Order = tuple[str, Ints]
"""A way to flatten a matrix: what it is called, and the row and the column of each entry."""


class Run(NamedTuple):
    """Columns whose names differ in their numbers alone, in the order of those."""

    stem: str
    columns: list[int]
    orders: list[Order]


def claim_flattened(reading: Reading) -> None:
    """Claim each run that is a covariance in every row, over the coordinates before it."""
    for run in _runs(reading):
        if any(each.role == "unused" for each in _given(reading, run)):
            _replace(reading, run.columns, [Column(i, "unused", "user") for i in run.columns])
    runs, start = list(covariance_runs(reading)), -1
    has_own = any(_is_own(reading, run) for run in runs)
    spreads = {index for run in runs for index in run.columns}
    for run in runs:
        is_named, is_own = names.means(run.stem, "covariance"), _is_own(reading, run)
        if not is_own and names.means(run.stem, "of another thing"):
            unused = [Column(index, "unused", "guess", _OTHER) for index in run.columns]
            _replace(reading, run.columns, unused)
        # Any other word in a covariance's name, such as "inverse", leaves it to the checks.
        elif is_own or names.means(run.stem, "of a rate") or not (is_named or has_own):
            start = max(run.columns) if _claim(reading, run, start, spreads) else start


def _is_own(reading: Reading, run: Run) -> bool:
    return bool(_given(reading, run)) or names.means(run.stem, "own covariance")


def covariance_runs(reading: Reading, share: float = 1) -> Iterator[Run]:
    """The runs without a role that are a covariance in that share of the rows, in such orders."""
    has_position = reading.centred or names.positions(list(reading.coordinates))
    for run in _runs(reading):
        given = [each.part for each in _given(reading, run)]
        is_state = names.means(f"{run.stem}0", "numbered") and not has_position
        if is_state or names.coordinate_key(run.stem) in ("x", "y", "z"):
            continue
        if given not in ([], ["cov"], ["covariance"]):
            continue
        values = np.column_stack([reading.sheet.glance(index) for index in run.columns])
        orders, least = run.orders, share
        if not (given or names.means(run.stem, "covariance")):
            orders, least = [each for each in orders if _is_telling(run.stem, values, each)], 1
        if orders := [each for each in orders if _is_covariance(values, each[1], least)]:
            yield run._replace(orders=_distinct(values, orders))


def _runs(reading: Reading) -> Iterator[Run]:
    found = defaultdict(list)
    for column in sorted(reading.all("coordinate", "unused"), key=lambda each: each.index):
        if name := _NUMBERED.fullmatch((reading.sheet.header or [])[column.index][:200]):
            found[name[1]].append((tuple(filter(None, name.groups()[1:])), column.index))
    for stem, own in found.items():
        own.sort(key=lambda each: [int(number) for number in each[0]])
        if len(own) > 2 and (orders := [*_orders([numbers for numbers, _ in own])]):
            yield Run(stem, [index for _, index in own], orders)


def _given(reading: Reading, run: Run) -> list[Column]:
    return [each for each in reading.columns if each.index in run.columns and each.ground == "user"]


def _is_telling(stem: str, values: Floats, order: Order) -> bool:
    """Whether values alone may show a covariance. Sizes often pass for a triangle by chance."""
    if names.means(stem, "no covariance") or np.isin(values, (0, 1)).all():
        return False  # An identity is as often a rotation.
    lengths = np.linalg.norm(values, axis=1)
    if (values == values[:, :1]).all() or np.allclose(lengths, 1, atol=1e-3):
        return False  # One number over and over is padding, and a unit vector a quaternion.
    if order[0] == _DIAGONAL_FIRST:
        return False
    is_other = names.means(stem, "no place", "place", "variances") or stem == "state"
    return order[0] == "the whole" or not is_other or names.means(stem, "uncertainty")


def _orders(numbers: list[tuple[str, ...]]) -> Iterator[Order]:
    """The orders that the numbers allow. They may count the entries, or give row and column."""
    counts = [int(each[0]) for each in numbers if len(each) == 1]
    is_counted = len(counts) == len(numbers) and (np.diff(counts) == 1).all()
    pairs = [[*map(int, each if len(each) > 1 else each[0])] for each in numbers]
    whole, half = round(len(numbers) ** 0.5), int((2 * len(numbers)) ** 0.5)
    for shape, entries in (
        ("the whole", np.argwhere(np.ones((whole, whole)))),
        ("the upper triangle, by rows,", np.column_stack(np.triu_indices(half))),
        ("the lower triangle, by rows,", np.column_stack(np.tril_indices(half))),
        (_DIAGONAL_FIRST, np.hstack([np.diag_indices(half), np.triu_indices(half, 1)]).T),
    ):
        is_placed = pairs in (entries.tolist(), (entries + 1).tolist())
        if len(entries) == len(numbers) and (is_counted or is_placed):
            yield shape, entries


def _matrices(values: Floats, entries: Ints) -> Floats:
    matrices = np.zeros((len(values), *[entries.max() + 1] * 2))
    matrices[:, entries[:, 1], entries[:, 0]] = values
    matrices[:, entries[:, 0], entries[:, 1]] = values
    return matrices


def _is_covariance(values: Floats, entries: Ints, share: float) -> bool:
    filled = values[np.isfinite(values).all(axis=1)]
    parts = (_matrices(rows, entries) for rows in (filled[:100], filled))
    return bool(filled.any()) and all(
        invalid_covariances(each).mean() <= 1 - share for each in parts
    )


def _distinct(values: Floats, orders: list[Order]) -> list[Order]:
    """The first order, and those that give other matrices. A symmetric whole is no accident."""
    if orders[0][0] == "the whole":
        return orders[:1]
    first = _matrices(values, orders[0][1])

    def is_rival(order: Order) -> bool:
        other = _matrices(values, order[1])
        if order[0] == _DIAGONAL_FIRST:  # It is rare, and counts only if it is the less correlated.
            return bool(np.nansum(np.linalg.det(other[:100]) - np.linalg.det(first[:100])) > 0)
        return not np.array_equal(other, first, equal_nan=True)

    return [orders[0], *filter(is_rival, orders)]


def _claim(reading: Reading, found: Run, start: int, spreads: set[int]) -> bool:
    stem, run, orders = found
    (shape, entries), is_first = orders[0], not reading.all("covariance")
    others = {name: index for name, index in reading.coordinates.items() if index not in spreads}
    others = {name: index for name, index in others.items() if not names.means(name, "quality")}
    before = [name for name, index in others.items() if start < index < min(run)]
    size = int(entries.max()) + 1
    if is_first and not names.means(stem, "of a rate"):
        covered, is_sure = _covered(size, before or [*others], names.positions([*others]), stem)
        if not covered:
            return False
        if all(names.means(name, "numbered") for name in covered):
            covered.sort(key=lambda name: (len(name), name))
        elif not before:
            is_sure = False
        # As many columns as there are coordinates may as well be their variances, or probabilities.
        is_odd = len(run) == len(before) and not names.means(stem, "of a position")
        is_sure = is_sure and not is_odd and (stem, len(run)) != ("p", 3)
        is_sure = is_sure and [each[0] for each in orders] == [shape] != [_DIAGONAL_FIRST]
    else:  # It is that of other coordinates than the positions, such as the velocities.
        claimed = {name for each in reading.all("covariance") for name in each.of}
        covered, is_sure = before[-size:] if len(before) >= size else [], len(orders) == 1
        covered = [] if {*covered} & {*claimed, *names.positions([*others])} else covered
    ground: Ground = "name" if is_sure and names.means(stem, "covariance") else "guess"
    ground = "user" if _given(reading, found) else ground
    columns = [
        Column(index, "covariance", ground, "entry", (covered[i], covered[j]))
        if max(i, j) < len(covered)
        else Column(index, "unused", "guess", _OTHER)
        for index, (i, j) in zip(run, entries, strict=True)
    ]
    _replace(reading, run, columns)
    if covered:
        of = ", ".join(covered) + f" and {size - len(covered)} more" * (size > len(covered))
        kind = GUESSED_COVARIANCE if ground == "guess" else FLAT_COVARIANCE
        report(kind(reading.name, number=len(run), shape=shape, of=of, **reading.about(run[0])))
    return True


def _covered(
    size: int, before: list[str], positions: list[str], stem: str
) -> tuple[list[str], bool]:
    """The coordinates that the first rows of a matrix stand for, and whether that is sure."""
    positions = [name for name in before if name in positions]
    if len(before) >= size and {*positions} <= {*before[-size:]}:
        return before[-size:], bool(positions) or len(before) == size
    if size == len(positions):
        return positions, names.means(stem, "of a position")
    # That of a pose has the position first, and then the angles, which a quaternion stands for.
    is_pose = "pose" in stem or any(names.means(name, "orientation") for name in before)
    return (positions or before) if size > len(positions) else [], is_pose


def _replace(reading: Reading, run: list[int], columns: list[Column]) -> None:
    reading.columns = [each for each in reading.columns if each.index not in run] + columns
