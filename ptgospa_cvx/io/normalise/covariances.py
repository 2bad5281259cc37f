"""Covariance matrices from a table's columns."""

from collections.abc import Sequence

import numpy as np

from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.files.sizes import check_size
from ptgospa_cvx.findings import Remedy, error, warning
from ptgospa_cvx.io.interpret import arrays
from ptgospa_cvx.io.interpret.reading import Column, Reading
from ptgospa_cvx.models.arrays import holes
from ptgospa_cvx.support.arrays import Floats

COVARIANCE_ORDER = warning(
    "covariance-order",
    "{title} is read as the covariance of {of}, in that order",
    "The position columns are in an unusual order, and each covariance matrix is assumed to "
    "follow that order.",
    Remedy("confirms that", columns="cov={column}"),
)
COVARIANCE_SHAPE = error(
    "covariance-shape",
    "{title} holds covariances of shape {shape}, but the coordinates are {of}; keep just those "
    "that it covers",
    "A column holds covariance matrices whose size fits neither all the coordinates nor the "
    "positions, or that leave out a scored coordinate.",
    Remedy("leaves it out", columns="unused={column}"),
)


def read_cov(reading: Reading, dims: Sequence[str], mean: Floats) -> Floats | None:
    """The covariances on some coordinates. Entries off the diagonal default to 0."""
    sheet = reading.sheet
    used = [column for column in reading.all("covariance") if {*column.of} <= {*dims}]
    if not used or not len(sheet):
        return None
    check_size(sheet.name, len(sheet), len(dims) ** 2)
    if matrix := reading.one("covariance", "matrix"):
        if len(used) > 1:
            raise InputError(f"{sheet.name}: two columns give the covariance; keep one")
        cov = _marginals(reading, matrix, dims)
        cov[holes(mean)] = np.nan
        return cov
    given = [column.of for column in used]
    for dim in dims:
        if (dim, dim) not in given:
            raise InputError(f"{sheet.name}: there are covariances, but no column cov_{dim}_{dim}")
    if len(set(given)) < len(given):
        first, second = next(pair for pair in given if given.count(pair) > 1)
        raise InputError(f"{sheet.name}: two columns give cov_{first}_{second}; keep one")

    cov = np.zeros((len(sheet), len(dims), len(dims)))
    cov[holes(mean)] = np.nan
    for column in used:
        values = sheet.numbers(column.index)
        i, j = map(dims.index, column.of)
        # The sign is kept, so that a negative deviation is refused like a negative variance.
        cov[:, i, j] = values * np.abs(values) if column.part == "deviation" else values
        if column.of[::-1] not in given:
            cov[:, j, i] = values
    return cov


def _marginals(reading: Reading, column: Column, dims: Sequence[str]) -> Floats:
    """A matrix is taken to cover all the coordinates, or the positions, in the table's order."""
    cov = arrays.stacked(reading.sheet, column.index)
    size, offered, about = round(cov[0].size ** 0.5), [*reading.coordinates], reading.about(column)
    positions = [name for name in offered if name in reading.positions()]
    covered = next((each for each in (offered, positions) if len(each) == size), [])
    if cov.shape[1:] not in ((size, size), (size**2,)) or not {*dims} <= {*covered}:
        report(COVARIANCE_SHAPE(reading.name, shape=cov.shape[1:], of=", ".join(offered), **about))
    if positions != reading.positions() and column.ground != "user":
        report(COVARIANCE_ORDER(reading.name, of=", ".join(covered), **about))
    index = [covered.index(dim) for dim in dims]
    return cov.reshape(-1, size, size)[:, index][:, :, index]
