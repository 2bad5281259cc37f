"""Whether the class that is asked for is there, and on both sides."""

from collections.abc import Collection, Iterator, Sequence

from ptgospa_cvx.findings import Finding, Hint, error, note, warning
from ptgospa_cvx.io.checks.neighbours import nearest
from ptgospa_cvx.io.normalise.classes import NO_CLASSES, classes, spelling
from ptgospa_cvx.io.normalise.identities import Label
from ptgospa_cvx.io.normalise.masks import counted
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.support.arrays import Mask
from ptgospa_cvx.support.words import listed

_ABSENT = "no row has the class {cls!r}{there}"
_EACH_ITS_OWN = Hint("pick each side's own", truth_class="NAME", estimate_class="NAME")

UNKNOWN_CLASS = error("unknown-class", _ABSENT, "Neither side has the class that is asked for.")
ABSENT_CLASS = warning(
    "absent-class",
    _ABSENT,
    "One side lacks the class that is asked for, or both lack one that their benchmark has.",
    _EACH_ITS_OWN,
)
ALL_ONE_CLASS = note(
    "all-one-class",
    "it has no classes, so all of it counts as class {cls!r}",
    "One side has no classes, so all of it counts as the class that you picked.",
)
ONE_SIDED_CLASS = warning(
    "one-sided-class",
    "the class was picked from {name} alone, and all of {other} is scored as that class, since "
    "{cause}",
    "A class was picked on one side only. The other is scored whole, but seems to include other "
    "classes.",
    *NO_CLASSES.advice,
    _EACH_ITS_OWN,
)
SEVERAL_CLASSES = error(
    "several-classes",
    "there is a set for each of the classes {classes}; pick one, or let `ptgospa score` or "
    "score_folders score them all",
    '`cls="each"` was given to a function that returns one set or pair. Pick a class, or use '
    "`score_folders`.",
)


def absent(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """A class that no side knows, or that a side lacks."""
    wanted = [(each.reading, options.of(each.side, "class")) for each in sides]
    asked = [(r.take(counted(r)), cls) for r, cls in wanted if cls is not None]
    if any(cls == "each" for _, cls in asked):
        return
    name = " and ".join(reading.name for reading, _ in asked)
    filled = [reading for reading, _ in asked if reading.sheet.width or not reading.is_empty]
    if filled and not any(reading.all("class") for reading in filled):
        yield NO_CLASSES(name)
    each = [(r.name, cls, classes(r, [cls])) for r, cls in asked if r.all("class")]
    lacking = [(where, cls, own) for where, cls, own in each if not _has(cls, own)]
    if each and len(lacking) == len(each):
        # A class of the benchmark that neither side has is worth one warning, not two.
        cls, found = lacking[0][1], {label for *_, own in each for label in own}
        known = [label for side in sides for label in side.reading.format.classes]
        kind = UNKNOWN_CLASS if found and not _has(cls, known) else ABSENT_CLASS
        yield kind(name, cls=cls, there=_there(found))
        return
    yield from (ABSENT_CLASS(at, cls=cls, there=_there(own)) for at, cls, own in lacking if own)
    yield from (
        ALL_ONE_CLASS(r.name, cls=c) for r, c in asked if r in filled and not r.all("class")
    )


def _has(cls: Label, found: Collection[str]) -> bool:
    return spelling(cls) in map(spelling, found)


def _there(found: Collection[str]) -> str:
    return f"; there are {listed(sorted(found))}" if found else ""


def one_sided(picked: States, kept: Mask, other: States) -> Iterator[Finding]:
    """A side that no class was picked from, and that follows objects of other classes too."""
    if kept.all() or other.is_empty:
        return
    rows, closest, _ = nearest(picked.reading, other.reading)
    if not len(rows) or (~kept[closest]).mean() > 0.1:
        cause = "no class was picked from it" if other.has("class") else "it has no classes"
        yield ONE_SIDED_CLASS(name=picked.name, other=other.name, cause=cause)
