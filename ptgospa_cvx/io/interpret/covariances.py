"""Columns whose names say that they hold a covariance, or an entry of one."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret import arrays
from ptgospa_cvx.io.interpret.reading import Column, Reading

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
    for index in reading.named("matrix"):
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
