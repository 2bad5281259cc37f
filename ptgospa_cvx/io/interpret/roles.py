"""Giving every column its role: by the user's word, then a known format, then names and values."""

import numpy as np

from ptgospa_cvx.errors import report
from ptgospa_cvx.files.cells import to_label
from ptgospa_cvx.findings import Remedy, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret import covariances
from ptgospa_cvx.io.interpret.cuboids import claim_cuboid
from ptgospa_cvx.io.interpret.declared import claim_declared
from ptgospa_cvx.io.interpret.given import claim_given
from ptgospa_cvx.io.interpret.links import claim_links
from ptgospa_cvx.io.interpret.named import claim_named
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.read_options import Columns

NO_FLAG = warning(
    "no-flag",
    "{title} holds {most:g}, so it is no flag, and its rows of 0 count",
    "The truth's flag column has numbers above 1, so it is not used as a flag. Its rows with 0 "
    "are scored.",
    Remedy("leaves them out", columns="flag={column}"),
    Remedy("reads it as the class", columns="class={column}"),
)


def interpret(reading: Reading, format: str | None, given: Columns | None) -> Reading:
    """Fill in a reading that has no roles as yet. The checks tell whether they suffice."""
    claim_given(reading, given or ())
    _release_copies(reading)
    claim_declared(reading, format)
    if reading.sheet.header is not None:
        claim_named(reading, format)
    covariances.claim_given(reading)
    own = [column.part for column in reading.all("coordinate") if column.ground == "user"]
    # A lone x=u is one axis of a point whose others go by their names.
    if len(own) > 1 or (own and not names.positions(own)):
        reading.state = names.positions(own) or own
    reading.centred = bool(reading.one("box", "left")) and not reading.all("coordinate")
    for index in reading.free():
        reading.claim(index, "unused", "name" if reading.sheet.header else "guess")
    claim_cuboid(reading)
    claim_links(reading)
    _release_flag(reading)
    return reading


def _release_copies(reading: Reading) -> None:
    """A column that repeats another's name and cells, as a saved index does, says nothing new."""
    sheet, free, unused = reading.sheet, set(reading.free()), reading.indices("unused")
    first: dict[str, int] = {}
    for index, name in enumerate(sheet.header or []):
        if index not in unused:
            own = first.setdefault(names.key(name), index)
            if own != index and index in free and _same_cells(sheet, own, index):
                reading.claim(index, "(a copy)", "guess")


def _same_cells(sheet: Sheet, *columns: int) -> bool:
    one, other = (sheet.column(each).astype(str).fillna("nan") for each in columns)
    return all(a == b or to_label(a) == to_label(b) for a, b in zip(one, other, strict=True))


def _release_flag(reading: Reading) -> None:
    """A truth's confidence is a flag only if it holds something, and no whole number above 1."""
    if not (len(reading.sheet) and (column := reading.one("flag", "confidence"))):
        return
    flags = reading.sheet.marks(column.index)
    if reading.sheet.column(column.index).isna().all():
        reading.release(column, "nothing")
    elif flags.max() > 1 and not (np.floor(flags) < flags).any():
        reading.release(column, "no flag")
        if not flags.all():
            report(NO_FLAG(reading.name, most=flags.max(), **reading.about(column)))
