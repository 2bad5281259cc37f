"""The sequences of a source's rows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.io.interpret.grouping import count_groups
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.normalise.identities import joint_labels
from ptgospa_cvx.support.arrays import Ints, Mask


@dataclass(frozen=True)
class Scenes:
    """A source's sequences: their names, which each row has, and the columns that say so."""

    names: list[str]
    codes: Ints
    columns: Sequence[int] = ()

    def rows(self, name: str) -> Mask:
        """The rows of one sequence."""
        return self.codes == (self.names.index(name) if name in self.names else -1)


def scenes(readings: Sequence[Reading]) -> list[Scenes]:
    """The sequences of each reading, under the names that the first gives them."""
    own = [_splitting(each) for each in readings]
    shared = {
        r.sheet.keys[i] for r, cs in zip(readings, own, strict=True) if r.sheet.keys for i in cs
    }
    found: list[Scenes] = []
    spelt: dict[tuple[str, ...], str] = {}
    for reading, columns in zip(readings, own, strict=True):
        sheet, every = reading.sheet, reading.indices("sequence")
        if sheet.header:
            columns = [each for each in every if each in columns or sheet.keys[each] in shared]
        if not (columns := columns or every[:1]):
            found.append(Scenes([], np.zeros(len(sheet), np.int64)))
            continue
        codes, labels = joint_labels(sheet, columns, "/")
        names = [str(label) for label in labels]
        if found:  # A spreadsheet turns the truth's 0001 into 1.
            known = set(found[0].names)
            names = [name if name in known else spelt.get(_parts(name), name) for name in names]
        spelt = {_parts(name): name for name in names}
        distinct = {name: code for code, name in enumerate(dict.fromkeys(names))}
        merged = np.array([distinct[name] for name in names], np.int64)
        found.append(Scenes(list(distinct), merged[codes], columns))
    return found


def _splitting(reading: Reading) -> list[int]:
    """The columns of sequences, less those that split the rows no further."""
    kept: list[int] = []
    for column in reading.indices("sequence"):
        if count_groups(reading.sheet, [*kept, column]) > count_groups(reading.sheet, kept):
            kept.append(column)
    return kept


def _parts(name: str) -> tuple[str, ...]:
    return tuple(part.lstrip("0") if part.isdecimal() else part for part in name.split("/"))
