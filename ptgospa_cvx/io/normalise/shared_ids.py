"""Ids that start again in each class."""

from ptgospa_cvx.errors import report
from ptgospa_cvx.findings import Hint, Remedy, warning
from ptgospa_cvx.io.interpret.grouping import count_groups, holds_labels
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.normalise.masks import counted
from ptgospa_cvx.read_options import ReadOptions

IDS_BY_CLASS = warning(
    "ids-by-class",
    "one id stands at one step in two classes of {title}, so ids are taken to start again in each",
    "Two classes use the same id at one step, so the class becomes part of the id, as in `Car 1`.",
    Remedy("confirms that", columns="id={ids[column]},id={column},class={column}"),
    Hint("scores the classes apart", cls="each"),
)


def spanning_classes(reading: Reading, options: ReadOptions) -> Reading | None:
    """The rows that count, if some id has two classes there and nothing says what that means."""
    kind = reading.one("class")
    is_settled = reading.format.classes or options.of(reading.side, "class") is not None
    if kind is None or is_settled or len(reading.all("id")) != 1 or reading.all("hypothesis"):
        return None
    if not holds_labels(reading.sheet, kind.index):
        return None
    own = reading.take(counted(reading))
    sheet, track = own.sheet, own.indices("sequence", "id")
    if len(sheet.distinct(kind.index)[1]) < 2:
        return None
    return own if count_groups(sheet, [*track, kind.index]) > count_groups(sheet, track) else None


def claim_class_as_id(reading: Reading, options: ReadOptions) -> None:
    """Make the class a part of the id, if nothing else keeps an id from being in two places."""
    if (own := spanning_classes(reading, options)) is None:
        return
    sheet, kind = own.sheet, own.indices("class")[0]
    when = [*own.indices("sequence", "id"), *own.clock]
    if count_groups(sheet, when) < len(sheet) == count_groups(sheet, [*when, kind]):
        ids = reading.about(reading.indices("id")[0])
        reading.claim(kind, "id", "guess")
        report(IDS_BY_CLASS(reading.name, ids=ids, **reading.about(kind)))
