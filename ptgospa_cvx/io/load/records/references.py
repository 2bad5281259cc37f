"""Records that refer to others, as an annotation's `image_id` does to one of the `images`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ptgospa_cvx.io import names
from ptgospa_cvx.io.load.cells import to_label
from ptgospa_cvx.io.load.records.levels import Level, is_id, singular
from ptgospa_cvx.io.load.sheet import Sheet


def lookups(root: Level) -> dict[str, Level]:
    """The collections at the top that others refer to, by the key of the field that does so."""
    found = {}
    for level in root.children:
        others = (each for each in root.descendants() if level not in each.path)
        fields = {names.key(name) for each in others for name in each.columns}
        own = _own_id(level)
        field = names.key(singular(level.name)) + ("token" if own == "token" else "id")
        if own and level.name and field in fields and not level.children:
            found[field] = level
    return found


def _own_id(level: Level) -> str | None:
    return next((name for name in ("id", "token") if name in level.columns), None)


def table(level: Level) -> pd.DataFrame:
    """What a collection says of each id: when it is, what it belongs to, and its name."""
    own, entry = str(_own_id(level)), singular(level.name)
    links = [name for name in level.columns if names.key(name).endswith(("id", "token"))]
    columns = {
        names.tidy(name): cells
        for name, cells in level.columns.items()
        if names.is_clock(name) or (name in links and name != own and names.is_label(name))
    }
    if "name" in level.columns and names.is_label(f"{entry}.name") and not is_id(f"{entry}_id"):
        columns[f"{entry}.name"] = level.columns["name"]
    ids = pd.Index([str(to_label(str(id))) for id in level.columns[own]])
    # Ids that start again in each video do not say which record is meant.
    return pd.DataFrame(columns if ids.is_unique else {}, ids, dtype=object).dropna(
        axis=1, how="all"
    )


def joined(sheet: Sheet, tables: Mapping[str, pd.DataFrame]) -> Sheet:
    """The sheet with the columns that it lacks of the records that its rows refer to."""
    field = next((key for key in tables if key in sheet.keys), None)
    if field is None or sheet.header is None or not len(sheet):
        return sheet
    column, frame, header = sheet.keys.index(field), sheet.frame.copy(deep=False), [*sheet.header]
    codes, distinct = sheet.distinct(column)
    ids = [str(to_label(str(cell))) for cell in distinct]
    for name in (each for each in tables[field] if names.key(each) not in sheet.keys):
        cells = tables[field][name].reindex(ids)
        if name.endswith(".name"):
            cells = cells.where(cells.notna(), cells.index)  # A class goes by its number, then.
        values = pd.Series(np.array([*cells, None], object)[codes], frame.index)
        if names.is_clock(name) and (lost := values.isna().to_numpy()).any():
            row = int(lost.argmax())
            cause = f"no record has the id {sheet.column(column).iloc[row]} and a {name}"
            raise sheet.fault(row, f"{sheet.title(column)}: {cause}")
        frame[max(frame.columns) + 1] = values.infer_objects()
        header.append(name)
    rest = {key: each for key, each in tables.items() if key != field}
    return joined(replace(sheet, header=header, frame=frame), rest)


def lent(sheet: Sheet, other: Sheet) -> Sheet:
    """The sheet, joined to what only the `other` holds, as a truth lists a submission's images."""
    # Each side numbers its own tracks.
    tables = {k: v for k, v in other.lookups.items() if k not in sheet.lookups and not is_id(k)}
    return joined(sheet, tables)
