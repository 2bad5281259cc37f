"""Covariance matrices from a table's columns."""

import re
from collections.abc import Sequence

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io import names
from ptgospa_cvx.io.rows import check_size
from ptgospa_cvx.io.text.sheet import Sheet
from ptgospa_cvx.support.arrays import Floats, Mask

_ENTRY = ("cov", "covar", "covariance", "p")
_VARIANCE = ("var", "variance")
_DEVIATION = ("std", "sigma", "sd", "stddev")
_SUSPECT = re.compile(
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


def read_cov(sheet: Sheet, dims: Sequence[str], hole: Mask) -> Floats | None:
    """The covariances on some coordinates. Entries off the diagonal default to 0."""
    header = sheet.header or []
    known = entries(header)
    for index, name in enumerate(header):
        if index not in known and name not in dims and _SUSPECT.fullmatch(name):
            raise InputError(
                f"{sheet.name}: column {name!r} looks like a covariance, but names no two "
                f"coordinates; write such columns as cov_{dims[0]}_{dims[-1]}, or remove it"
            )
    used = {index: entry for index, entry in known.items() if {*entry[:2]} <= {*dims}}
    if not used:
        return None
    given = [entry[:2] for entry in used.values()]
    for dim in dims:
        if (dim, dim) not in given:
            raise InputError(f"{sheet.name}: there are covariances, but no column cov_{dim}_{dim}")
    if len(set(given)) < len(given):
        first, second = next(pair for pair in given if given.count(pair) > 1)
        raise InputError(f"{sheet.name}: two columns give cov_{first}_{second}; keep one")

    check_size(sheet.name, len(sheet), len(dims) ** 2)
    cov = np.zeros((len(sheet), len(dims), len(dims)))
    cov[hole] = np.nan
    for column, (first, second, is_deviation) in used.items():
        values = sheet.numbers(column)
        i, j = dims.index(first), dims.index(second)
        # The sign is kept, so that a negative deviation is refused like a negative variance.
        cov[:, i, j] = values * np.abs(values) if is_deviation else values
        if (second, first) not in given:
            cov[:, j, i] = values
    return cov
