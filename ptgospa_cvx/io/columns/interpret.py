"""Giving every column its role: by the user's word, then a known format, then names and values."""

from ptgospa_cvx.io import names
from ptgospa_cvx.io.columns import covariances
from ptgospa_cvx.io.columns.declared import claim_declared
from ptgospa_cvx.io.columns.given import claim_given
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.columns.named import claim_named
from ptgospa_cvx.io.options import Columns


def interpret(reading: Reading, format: str | None, given: Columns | None) -> Reading:
    """Fill in a reading that has no roles as yet. `checks.check` tells whether they suffice."""
    claim_given(reading, given or ())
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
    return reading
