"""Which rows of a reading are scored: those that count, of one sequence and of one class."""

import logging
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.io.columns import evidence
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.load.cells import to_label
from ptgospa_cvx.io.load.sheet import Sheet
from ptgospa_cvx.support.arrays import Ints, Mask

logger = logging.getLogger(__name__)

Label = int | str


def joint_labels(sheet: Sheet, columns: Sequence[int], mark: str) -> tuple[Ints, list[Label]]:
    """As `Sheet.labels`, for the labels of several columns with `mark` between them."""
    codes, labels = sheet.labels(columns[0])
    for column in columns[1:]:
        own, more = sheet.labels(column)
        pairs, codes = np.unique(codes * len(more) + own, return_inverse=True)
        labels = [f"{labels[pair // len(more)]}{mark}{more[pair % len(more)]}" for pair in pairs]
    return codes, labels


def counted(reading: Reading) -> Mask:
    """The rows that no flag marks to ignore, and that are no region of the image."""
    keep = np.ones(len(reading.sheet), bool)
    for column in reading.all("flag"):
        marks = reading.sheet.marks(column.index)
        keep &= ~(marks > 0) if column.part == "ignore" else marks != 0
    if reading.format.regions and reading.all("class"):
        keep &= ~of_class(reading, reading.format.regions)
    return keep


def listed(labels: Collection[str]) -> str:
    """Some labels for a message."""
    return ", ".join(
        [*(f"{each:.40}" for each in list(labels)[:20]), *["..."] * (len(labels) > 20)]
    )


@dataclass(frozen=True)
class Scenes:
    """The names of a reading's sequences, and which of them each row belongs to."""

    names: list[str]
    codes: Ints
    where: str = ""
    """The columns that say so, for messages."""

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
            columns = sorted(
                {*columns, *(i for i in every if sheet.keys[i] in shared)}, key=every.index
            )
        if not (columns := columns or every[:1]):
            found.append(Scenes([], np.zeros(len(sheet), np.int64)))
            continue
        codes, labels = joint_labels(sheet, columns, "/")
        names = [str(label) for label in labels]
        if found:  # A spreadsheet turns the truth's 0001 into 1.
            names = [
                name if name in found[0].names else spelt.get(_parts(name), name) for name in names
            ]
        spelt = {_parts(name): name for name in names}
        distinct = list(dict.fromkeys(names))
        merged = np.array(
            [distinct.index(n) for n in names] if len(distinct) < len(names) else range(len(names)),
            np.int64,
        )
        found.append(Scenes(distinct, merged[codes], " with ".join(map(sheet.title, columns))))
    return found


def _splitting(reading: Reading) -> list[int]:
    """The columns of sequences, less those that split the rows no further."""
    kept: list[int] = []
    for column in reading.indices("sequence"):
        if evidence.count(reading.sheet, [*kept, column]) > evidence.count(reading.sheet, kept):
            kept.append(column)
    return kept


def _parts(name: str) -> tuple[str, ...]:
    return tuple(part.lstrip("0") if part.isdecimal() else part for part in name.split("/"))


def classes(reading: Reading, beside: Collection[Label] = ()) -> list[str]:
    """A reading's classes. Of a class_id and a class_name, the one that is most like `beside`."""
    column = _class_column(reading, beside)
    return [] if column is None else [str(label) for label in reading.sheet.labels(column)[1]]


def of_class(reading: Reading, cls: Label) -> Mask:
    """Which rows have a class, in any letter case; all of them if there are no classes."""
    if (column := _class_column(reading, [cls])) is None:
        return np.ones(len(reading.sheet), bool)
    codes, labels = reading.sheet.labels(column)
    return np.array([spelling(label) == spelling(cls) for label in labels], dtype=bool)[codes]


def spelling(label: Label) -> str:
    """What is left of a class for comparing."""
    return str(to_label(str(label))).casefold()


def _class_column(reading: Reading, wanted: Collection[Label]) -> int | None:
    def shared(column: int) -> int:
        own = {spelling(str(cell)) for cell in reading.sheet.distinct(column)[1]}
        return len(own & {*map(spelling, wanted)})

    columns = reading.indices("class")
    return max(columns, key=shared) if len(columns) > 1 else next(iter(columns), None)


def check_classes(readings: Sequence[Reading], wanted: Sequence[Label | None]) -> None:
    """Refuse a class that no side knows, and warn of one that a side lacks."""
    asked = [(r, cls) for r, cls in zip(readings, wanted, strict=True) if cls is not None]
    name = " and ".join(reading.name for reading, _ in asked)
    filled = [reading for reading, _ in asked if reading.sheet.width or not reading.is_empty]
    if filled and not any(reading.all("class") for reading in filled):
        raise InputError(
            f"{name}: there is no column of classes for --class to pick from; "
            "--columns class=NAME names one"
        )
    each = [(r, cls, classes(r, [cls])) for r, cls in asked if r.all("class")]
    found = sorted({label for *_, own in each for label in own})
    lacking = [(r.name, cls, own) for r, cls, own in each if not _has(cls, own)]
    if each and len(lacking) == len(each):
        known = [label for reading in readings for label in reading.format.classes]
        if found and not _has(lacking[0][1], known):
            raise InputError(_absence(name, lacking[0][1], found))
        # A class of the benchmark that neither side has is worth one warning, not two.
        warn(_absence(name, lacking[0][1], found))
        return
    for where, cls, own in lacking:
        if own:
            hint = "; --truth-class and --estimate-class pick each side's own"
            warn(_absence(where, cls, own) + hint)
    for reading, cls in asked:
        if reading in filled and not reading.all("class"):
            logger.info(f"{reading.name} has no classes, so all of it counts as class {cls!r}")


def _has(cls: Label, found: Collection[str]) -> bool:
    return spelling(cls) in map(spelling, found)


def _absence(name: str, cls: Label, found: Collection[str]) -> str:
    there = f"; there are {listed(sorted(found))}" if found else ""
    return f"{name}: no row has the class {cls!r}{there}"
