"""Covariance matrices from a table's columns."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.io import names
from ptgospa_cvx.io.columns import arrays
from ptgospa_cvx.io.columns.model import Column, Reading
from ptgospa_cvx.io.rows import check_size
from ptgospa_cvx.support.arrays import Floats, Mask

_ENTRY = ("cov", "covar", "covariance", "p")
_VARIANCE = ("var", "variance")
_DEVIATION = ("std", "sigma", "sd", "stddev", "stdev")
SUSPECT = re.compile(
    r"(cov|covar|covariance|var|variance|sigma|std)([\W_\d].*|[xyz]{0,2})"
    r"|p_?\d_?\d|[pcs]_?[xyz]_?[xyz]"
)

Entry = tuple[str, str, bool]
"""The two coordinates that a column relates, and whether it holds a standard deviation."""


def entries(header: Sequence[str]) -> dict[int, Entry]:
    """The columns such as `cov_x_y`, `var_x` and `std_x` that speak of other columns."""
    # `var_x` may speak of `pos_x`, unless there is an `x` as well.
    plain = {names.coordinate_key(name): name for name in names.positions(header)}
    plain |= {names.key(name): name for name in header}
    found = {index: _entry(names.key(name), plain) for index, name in enumerate(header)}
    return {index: entry for index, entry in found.items() if entry}


def _entry(key: str, plain: dict[str, str]) -> Entry | None:
    for word in (*_VARIANCE, *_DEVIATION):
        for rest in (key.removeprefix(word), key.removesuffix(word)):
            if rest and rest != key and rest in plain:
                return plain[rest], plain[rest], word in _DEVIATION
    for word in (*_ENTRY, *_VARIANCE):
        rest = key[len(word) :] if key.startswith(word) else ""
        for cut in range(1, min(len(rest), 100)):
            first, second = rest[:cut], rest[cut:]
            # A bare p is a covariance in `pxy`, but not in every word that starts with it.
            if first in plain and second in plain and (word != "p" or len(rest) <= 4):
                return plain[first], plain[second], False
    return None


def claim_named(reading: Reading) -> None:
    """Claim the entries of a covariance, or a column that holds a whole one in each cell."""
    header, free = reading.sheet.header or [], reading.free()
    # Beside x=u, both var_x and var_u speak of that coordinate.
    own = {column.index: column.part for column in reading.all("coordinate")}
    renamed = {header[index]: name for index, name in own.items()}
    found = entries(header) | entries([own.get(at, name) for at, name in enumerate(header)])
    for index, (*of, is_deviation) in found.items():
        if index in free:
            pair = tuple(renamed.get(str(name), str(name)) for name in of)
            part = "deviation" if is_deviation else "entry"
            reading.columns.append(Column(index, "covariance", "name", part, pair))
    for index in reading.named(arrays.COVARIANCE):
        if arrays.shape(reading.sheet, index):
            reading.columns.append(Column(index, "covariance", "name", "matrix"))


def claim_given(reading: Reading) -> None:
    """Among the words that the user gave, `cov`, `cov_x_y` and `std_x` are no coordinates."""
    offered = reading.all("coordinate")
    found = entries([column.part for column in offered])
    for at, column in enumerate(offered):
        if column.ground == "user" and (at in found or column.part in _ENTRY[:3]):
            *of, is_deviation = found.get(at, (False,))
            part = "deviation" if is_deviation else "entry" if of else "matrix"
            changed = replace(column, role="covariance", part=part, of=tuple(map(str, of)))
            reading.columns[reading.columns.index(column)] = changed


def read_cov(reading: Reading, dims: Sequence[str], hole: Mask) -> Floats | None:
    """The covariances on some coordinates. Entries off the diagonal default to 0."""
    sheet = reading.sheet
    _refuse_strays(reading, dims)
    used = [column for column in reading.all("covariance") if {*column.of} <= {*dims}]
    if not used or not len(sheet):
        return None
    check_size(sheet.name, len(sheet), len(dims) ** 2)
    if matrix := reading.one("covariance", "matrix"):
        if len(used) > 1:
            raise InputError(f"{sheet.name}: two columns give the covariance; keep one")
        return _marginals(reading, matrix, dims, hole)
    given = [column.of for column in used]
    for dim in dims:
        if (dim, dim) not in given:
            raise InputError(f"{sheet.name}: there are covariances, but no column cov_{dim}_{dim}")
    if len(set(given)) < len(given):
        first, second = next(pair for pair in given if given.count(pair) > 1)
        raise InputError(f"{sheet.name}: two columns give cov_{first}_{second}; keep one")

    cov = np.zeros((len(sheet), len(dims), len(dims)))
    cov[hole] = np.nan
    for column in used:
        values = sheet.numbers(column.index)
        i, j = map(dims.index, column.of)
        # The sign is kept, so that a negative deviation is refused like a negative variance.
        cov[:, i, j] = values * np.abs(values) if column.part == "deviation" else values
        if column.of[::-1] not in given:
            cov[:, j, i] = values
    return cov


def _refuse_strays(reading: Reading, dims: Sequence[str]) -> None:
    header = reading.sheet.header or []
    for column in reading.all("unused", "coordinate") if header else ():
        name = header[column.index]
        if column.ground == "name" and name not in dims and SUSPECT.fullmatch(name):
            raise InputError(
                f"{reading.name}: column {name!r} looks like a covariance, but names no two "
                f"coordinates; name every such column, as in --columns "
                f"cov_{dims[0]}_{dims[0]}=NAME,cov_{dims[0]}_{dims[-1]}=NAME, or leave it out with "
                f"unused={name}"
            )


def _marginals(reading: Reading, column: Column, dims: Sequence[str], hole: Mask) -> Floats:
    """A matrix is taken to cover all the coordinates, or the positions, in the table's order."""
    cov = arrays.stacked(reading.sheet, column.index)
    size = round(cov[0].size ** 0.5)
    offered, where = list(reading.coordinates), f"{reading.name}: {reading.title(column)}"
    positions = [name for name in offered if name in reading.positions()]
    covered = next((each for each in (offered, positions) if len(each) == size), [])
    if cov.shape[1:] not in ((size, size), (size**2,)) or not {*dims} <= {*covered}:
        raise InputError(
            f"{where} holds covariances of shape {cov.shape[1:]}, but the coordinates are "
            f"{', '.join(offered)}; keep just those that it covers, or leave it out with "
            "--columns unused=NAME"
        )
    if positions != reading.positions() and column.ground != "user":
        warn(f"{where} is read as the covariance of {', '.join(covered)}, in that order")
    index = [covered.index(dim) for dim in dims]
    cov = cov.reshape(-1, size, size)[:, index][:, :, index]
    cov[hole] = np.nan
    return cov
