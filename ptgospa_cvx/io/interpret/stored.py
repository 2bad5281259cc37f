"""A finished set as rows, for options that work on rows. None of its names is interpreted."""

from dataclasses import replace

from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.reading import Column, Reading
from ptgospa_cvx.io.load.parsing import from_frame
from ptgospa_cvx.io.load.source import Tracks
from ptgospa_cvx.io.saving.frames import to_frame
from ptgospa_cvx.models.base import unchecked_copy


def as_rows(reading: Reading, tracks: Tracks) -> Reading:
    """The reading of a set's table, with the roles that `to_frame` gave its columns."""
    # Under its own name, a coordinate could clash with a column such as `time`.
    frame = to_frame(unchecked_copy(tracks, dims=None))
    plain = names.unnamed(tracks.dimension or 1)
    own = dict(zip(plain, tracks.dims or plain, strict=True))
    entries = {f"cov_{a}_{b}": (own[a], own[b]) for a in own for b in own}
    roles = dict(zip(names.BOX, ("box_left", "box_top", "box_width", "box_height"), strict=True))
    roles["time"] = "time" if tracks.grid else "step"
    header = [own.get(name, name) for name in frame]
    sheet = replace(
        from_frame(frame, reading.name),
        header=[*map(names.tidy, header)],
        units=names.units(header),
    )
    rows = replace(reading, sheet=sheet, tracks=None, columns=[])
    for index, name in enumerate(frame):
        if name in own:
            rows.columns.append(Column(index, "coordinate", "format", own[name]))
        elif name in entries:
            rows.columns.append(Column(index, "covariance", "format", "entry", entries[name]))
        else:
            rows.claim(index, roles.get(name, name), "format")
    return rows
