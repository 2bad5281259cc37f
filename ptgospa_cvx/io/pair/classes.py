"""The classes of two sides together."""

from collections.abc import Sequence
from dataclasses import replace

from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.findings import Remedy, warning
from ptgospa_cvx.io.normalise.classes import NO_CLASSES, classes, spelling
from ptgospa_cvx.io.normalise.masks import counted
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.io.pair.distractors import KITTI_CLASSES
from ptgospa_cvx.read_options import ReadOptions

PADDED_CLASS = warning(
    "padded-class",
    "column 8 is {own} throughout, a class that the truth lacks, so all rows count as "
    "class {asked}",
    "The estimate's column 8 is always 0 or 1, a class that the truth lacks. Its rows count as "
    "the class you asked for.",
    Remedy("confirms that", estimate_class="{own}"),
)


def every_class(sides: Sequence[States], options: ReadOptions) -> list[str]:
    """The classes of the rows that count, on either side."""
    if options.distractors not in ("keep", "visdrone"):
        return list(KITTI_CLASSES) if options.distractors == "kitti" else ["1"]
    found: dict[str, str] = {}
    for reading in (each.reading for each in sides):
        own = classes(reading.take(counted(reading)), found.values())
        found = {spelling(each): each for each in own} | found
    bare = [each.name for each in sides if not each.has("class") and not each.is_empty]
    if options.cls == "each" and bare and len(found) != 1 and len(sides) > 1:
        raise InputError(NO_CLASSES(bare[0]))
    return sorted(found.values(), key=lambda c: (not c.isdecimal(), len(c) * c.isdecimal(), c))


def without_padded_class(sides: Sequence[States], options: ReadOptions) -> list[States]:
    """The sides, with no classes for an estimate whose only one is padding."""
    wanted, reading = options.cls, sides[-1].reading
    is_asked = len(sides) == 2 and wanted not in (None, "each") and options.estimate_class is None
    if not is_asked or reading.sheet.header or reading.sheet.width != 10:
        return list(sides)
    own, asked = classes(reading), spelling(str(wanted))
    if own not in (["0"], ["1"]) or own[0] in (asked, *classes(sides[0].reading)):
        return list(sides)
    report(PADDED_CLASS(reading.name, own=own[0], asked=asked))
    reading = replace(reading, columns=list(reading.columns))
    reading.release(reading.all("class")[0], "padding")
    return [sides[0], replace(sides[1], reading=reading)]
