"""Whether the rows of one id are the measured states of one object."""

import numpy as np

from ptgospa_cvx.errors import warn
from ptgospa_cvx.io.columns import evidence
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.pairing.spaces import padded_rows
from ptgospa_cvx.io.selection import counted, listed
from ptgospa_cvx.support.words import count

_PLACEHOLDERS = (-999, -1000, -9999, -99999, 9999, 99999)
_ORIGINS = (0, -1)


def check_ids_by_class(reading: Reading) -> None:
    """An id that has two classes may be two objects, if ids start again in each class."""
    kind = reading.one("class")
    if kind is None or reading.format.classes or len(reading.all("id")) > 1:
        return
    if reading.all("hypothesis") or not evidence.is_label(reading.sheet, kind.index):
        return
    own = reading.take(counted(reading))
    sheet, track = own.sheet, own.indices("sequence", "id")
    codes, kinds = sheet.distinct(kind.index)
    if len(kinds) < 2 or evidence.count(sheet, [*track, kind.index]) == evidence.count(
        sheet, track
    ):
        return
    when = [*track, *evidence.clock(own)]
    if evidence.count(sheet, when) < len(sheet) == evidence.count(sheet, [*when, kind.index]):
        reading.claim(kind.index, "id", "guess")
        warn(
            f"{reading.name}: one id stands at one step in two classes of {reading.title(kind)}, "
            "so ids are taken to start again in each; --class each scores the classes apart"
        )
        return
    tracks, moments = evidence.tracks(own), evidence.moments(own)
    before, after = evidence.links(tracks, moments)
    change = codes[before] != codes[after]
    if not change.any():
        return
    places = evidence.places(own)
    move = np.linalg.norm(places[after] - places[before], axis=1)
    jumps = change & (move > 3 * np.quantile(move[~change], 0.9)) if not change.all() else change
    # Where a class merely flickers, the object stays where it was.
    if jumps.any():
        at = int(jumps.argmax())
        id = sheet.column(track[-1]).iloc[after[at]]
        both = listed([str(kinds[codes[row[at]]]) for row in (before, after)])
        warn(
            f"{reading.name}, {sheet.where(int(after[at]))}: id {id} has the classes {both}, and "
            "is read as one object. If ids start again in each class, give --class or --class each"
        )


def check_placeholders(reading: Reading) -> None:
    """Warn of rows whose position is a stand-in for one that is not known."""
    reading = reading.take(counted(reading))
    if not len(reading.sheet):
        return
    padded = padded_rows(reading) if reading.format.placeholders else _stand_ins(reading)
    if padded.any() and not (reading.format.placeholders and padded.all()):
        way = "remove such rows, or name a column that marks them with --columns flag=NAME"
        way = "only --base iou scores such rows properly" if reading.format.classes else way
        warn(
            f"{reading.name}, {reading.sheet.where(int(padded.argmax()))}: "
            f"{count(int(padded.sum()), 'row')} with a placeholder for the position "
            f"{'is' if padded.sum() == 1 else 'are'} read as measured; {way}"
        )


def _stand_ins(reading: Reading) -> np.ndarray:
    """-9999 and its like are never measured. 0 and -1 may be, unless a track leaps to them."""
    columns = reading.indices("box") if reading.centred else []
    columns = columns or [reading.coordinates[name] for name in reading.positions()]
    if len(columns) < 2:
        return np.zeros(len(reading.sheet), bool)
    first, *others = map(reading.sheet.glance, columns[:4])
    equal = np.logical_and.reduce([first == other for other in others])
    found = equal & np.isin(first, _PLACEHOLDERS) if equal.any() else equal
    doubtful = equal & np.isin(first, _ORIGINS) if equal.any() else equal
    if reading.centred or not doubtful.any():
        return np.asarray(found | (doubtful & ~doubtful.all()))
    before, after = evidence.links(evidence.tracks(reading), evidence.moments(reading))
    places = evidence.places(reading)
    move = np.linalg.norm(places[after] - places[before], axis=1)
    usual = move[~doubtful[before] & ~doubtful[after] & np.isfinite(move)]
    if len(usual):
        leap = (move > 10 * np.quantile(usual, 0.9)) & (move > 5)
        if (leap & (doubtful[before] | doubtful[after])).any():
            found |= doubtful
    return np.asarray(found)
