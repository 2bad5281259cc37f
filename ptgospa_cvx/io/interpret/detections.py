"""Tables without ids, for a metric that takes each step on its own and so needs none."""

from dataclasses import replace

import numpy as np

from ptgospa_cvx.errors import report
from ptgospa_cvx.findings import note
from ptgospa_cvx.io.interpret.grouping import count_groups
from ptgospa_cvx.io.interpret.reading import Column, Reading

NUMBERED_ROWS = note(
    "numbered-rows",
    "there are no ids, so each row is an object of its own",
    "GOSPA and PGOSPA need no ids. The matches give a row's number, from 0, in place of one.",
)


def with_rows_as_ids(reading: Reading) -> Reading:
    """The reading with each row's number for its id, if ids are absent or all one placeholder."""
    sheet, ids = reading.sheet, reading.indices("id")
    if not (len(sheet) and reading.clock) or (ids and count_groups(sheet, ids) > 1):
        return reading
    is_marked = ids and not sheet.glance(ids[0])[0] >= 0 and sheet.is_numeric(ids[0])
    if not is_marked and count_groups(sheet, reading.clock) == len(sheet):
        return reading  # It is one object.
    report(NUMBERED_ROWS(reading.name))
    index = ids[0] if ids else sheet.width
    sheet = sheet.with_column(index, np.arange(len(sheet)), "id")
    columns = [each for each in reading.columns if each.role != "id"]
    ground = reading.all("id")[0].ground if ids else "guess"
    columns.append(Column(index, "id", ground, "row"))
    return replace(reading, sheet=sheet, columns=columns)
