"""What a text file holds beyond the tracks that were read from it."""

import pandas as pd

from ptgospa_cvx.io import covariances, names
from ptgospa_cvx.io.formats import kitti, mot
from ptgospa_cvx.io.rows import Tracks
from ptgospa_cvx.io.source import Source
from ptgospa_cvx.io.text.sheet import Sheet

_MEANINGS: dict[str | None, dict[int, str]] = {"mot": {6: "score or flag"}, "kitti": kitti.MEANINGS}


def left_behind(source: Source, tracks: Tracks) -> list[str]:
    """The columns and the rows that the tracks do not hold, in words."""
    if not isinstance(sheet := source.content, Sheet):
        return []
    kept, losses = _kept_columns(source, sheet, tracks), []
    lost = (n for n in range(sheet.width) if n not in kept and not _blank(sheet.column(n)))
    meanings = {} if sheet.header else _MEANINGS.get(source.format, {})
    if titles := [sheet.title(n) + (f" ({meanings[n]})" if n in meanings else "") for n in lost]:
        losses.append(", ".join(titles))
    states = sum(int(each.present.sum()) for each in tracks.distinct)
    if source.format != "table" and states < len(sheet):
        losses.append(f"{len(sheet) - states:,} of the {len(sheet):,} rows")
    return losses


def _blank(column: pd.Series) -> bool:
    """MOTChallenge fills an unused column with -1."""
    return bool((column.isna() | (column == -1)).all())


def _kept_columns(source: Source, sheet: Sheet, tracks: Tracks) -> set[int | None]:
    scored = any(each.existence is not None for each in tracks.distinct)
    if source.format == "mot":
        layout = mot.columns(sheet)
        return {layout.frame, layout.id, *layout.box, layout.confidence if scored else None}
    if source.format == "kitti":
        return {*kitti.STATE_COLUMNS, kitti.SCORE if scored else None}
    meanings: list[tuple[str, ...]] = [names.STEP, names.ID, names.HYPOTHESIS, names.WEIGHT]
    if tracks.grid or sheet.find(names.STEP) is None:
        meanings.append(names.TIME)
    if scored:
        meanings.append(names.SCORE if sheet.find(names.EXISTENCE) is None else names.EXISTENCE)
    if any(each.box is not None for each in tracks.distinct):
        meanings += [(names.key(name),) for name in names.BOX]
    header, dims = sheet.header or [], tracks.dims or names.unnamed(source.space.dimension)
    coordinates = [n for n, name in enumerate(header) if name in dims]
    return {*map(sheet.find, meanings), *coordinates, *covariances.entries(header)}
