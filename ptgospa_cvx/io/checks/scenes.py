"""Whether rows that are scored together are of one scene."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ptgospa_cvx.findings import Finding, Hint, Remedy, error, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.checks.neighbours import nearest
from ptgospa_cvx.io.checks.unused import leaving_out
from ptgospa_cvx.io.interpret.grouping import count_groups, groups, holds_labels
from ptgospa_cvx.io.interpret.identity import APART, ONE_SCENE
from ptgospa_cvx.io.interpret.reading import Column, Reading
from ptgospa_cvx.io.load.parsing import OUTER_INDEX
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.support.words import listed

_JOIN = Hint("reads all rows as one scene", columns="unused={column}")

UNUSED_SCENES = warning(
    "unused-scenes",
    "{title} seems to split the rows into scenes, yet all are read as one scene",
    "An unused column seems to split the tracks into scenes. The clock starts again in each "
    "group, or the two sides' closest states are often in different groups.",
    APART,
    ONE_SCENE,
)
TWO_CLOCKS = warning(
    "two-clocks",
    "frame {frame:g} has several times in {time[title]}, as if recordings were joined, yet all "
    "rows are read as one scene",
    "One frame's rows have times that run well into the next frame. Recordings may have been "
    "joined.",
    Remedy("goes by the times", columns="time={time[column]}"),
    Remedy("confirms the frames", columns="step={step[column]}"),
)
SEVERAL_SEQUENCES = error(
    "several-sequences",
    "it holds {number:,} sequences in {title} ({names}), and a set is one scene. `ptgospa score` "
    "and score_folders score each apart",
    "The table holds several sequences, but a set covers only one. Use `ptgospa score` or "
    "`score_folders`.",
    _JOIN,
)
ONE_SIDED_SEQUENCES = error(
    "one-sided-sequences",
    "it holds the sequences {names} in {title}, but {other} does not say which its rows belong to",
    "Only one side has a column of sequences.",
    Hint("names that column", truth_columns="{truth}"),
    Hint("names that column", estimate_columns="{estimate}"),
    _JOIN,
)
_UNMATCHED = "{name} has the sequences {names} in {title}, but {other} has {others}"
OTHER_SEQUENCES = error(
    "other-sequences", _UNMATCHED + "; name them alike", "The sides have no sequence in common."
)
OTHER_SCENE = warning(
    "other-scene",
    _UNMATCHED,
    "Each side has one sequence, and their names differ.",
    Remedy("confirms that it is one scene", truth_columns="{unused}"),
)


def about(side: States) -> dict[str, str | None]:
    """A side's sequences, as the fields of a finding."""
    reading, own = side.reading, side.scenes
    if reading.all("recording"):
        return {"column": None, "title": "the turns of its clock", "names": listed(own.names)}
    title = " with ".join(map(reading.title, own.columns))
    return {**reading.about(own.columns[0]), "title": title, "names": listed(own.names)}


def unmatched(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """Sequences that the other side does not have."""
    if len(sides) < 2:
        return
    truth, estimate = sides
    for own, other in ((truth, estimate), (estimate, truth)):
        if len(own.scenes.names) > 1 and not other.has("sequence") and not other.is_empty:
            hints = {str(own.side): None, str(other.side): "sequence=NAME"}
            yield ONE_SIDED_SEQUENCES(own.name, other=other.name, **hints, **about(own))
    first, second = truth.scenes.names, estimate.scenes.names
    if first and second and not {*first} & {*second}:
        unused = leaving_out(truth.reading, truth.reading.indices("sequence"))["unused"]
        kind = OTHER_SCENE if len(first) == len(second) == 1 else OTHER_SEQUENCES
        others = {"other": estimate.name, "others": listed(second)}
        yield kind(name=truth.name, unused=unused, **others, **about(truth))


def joined_files(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """Files that were joined leave blocks of rows, in each of which time starts again."""
    for index in [] if reading.all("sequence") or not reading.all("id") else _groupings(reading):
        group = groups(reading.sheet, [index])
        seams, is_coarse = np.diff(group) != 0, group.max() < reading.owners().max()
        is_joined = reading.sheet.keys[index] == names.key(OUTER_INDEX) or (
            seams.sum() == group.max() and np.array_equal(seams, np.diff(reading.moments()) < 0)
        )
        if is_coarse and is_joined:
            yield UNUSED_SCENES(reading.name, **reading.about(index))
            return


def two_clocks(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """A frame that goes on well into the next, which no sweep of a sensor does."""
    for reading in (each.reading for each in sides if len(each) and not each.reading.is_stored):
        sheet, step, scene = reading.sheet, reading.one("step"), reading.indices("sequence")
        if step is None or step.ground == "user":
            continue
        stamps = (i for i in reading.spare() if names.means(sheet.keys[i], "loose time", "stamp"))
        for time in reading.indices("time") or stamps:
            # A time that several frames share is no clock: it may be a track's age, or its birth.
            own = [*scene, time]
            if count_groups(sheet, [*own, step.index]) > count_groups(sheet, own):
                continue
            times = replace(reading, columns=[Column(time, "time", "guess")]).moments()
            by_frame = pd.Series(times).groupby([groups(sheet, scene), sheet.glance(step.index)])
            start, end = by_frame.min(), by_frame.max()
            between = -start.groupby(level=0).diff(-1)
            if (overlap := end - start - between).max() > between[between > 0].median() / 2:
                clocks = {"step": reading.about(step), "time": reading.about(time)}
                yield TWO_CLOCKS(reading.name, frame=overlap.idxmax()[1], **clocks)


def shared_column(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """A column that both sides have, if the closest states often differ in it."""
    plain = [s.reading for s in sides if len(s.scenes.names) < 2 and not s.reading.format.header]
    if len(plain) < 2:
        return
    truth, estimate = plain
    first = {truth.sheet.keys[index]: index for index in _groupings(truth)}
    for index in _groupings(estimate) if first else ():
        if (own := first.get(estimate.sheet.keys[index])) is None:
            continue
        one, other = (
            s.sheet.column(i).astype(str).to_numpy() for s, i in ((truth, own), (estimate, index))
        )
        rows, closest, _ = nearest(truth, estimate)
        if {*one} == {*other} and len(rows) and (one[closest] != other[rows]).mean() > 0.3:
            yield UNUSED_SCENES(truth.name, **truth.about(own))
            yield UNUSED_SCENES(estimate.name, **estimate.about(index))
            return


def _groupings(reading: Reading) -> list[int]:
    """The unused columns that sort whole tracks into a few groups, as a video's name would."""
    sheet, track = reading.sheet, reading.indices("sequence", "id")
    found = [
        i for i in reading.spare() if sheet.header and not names.means(sheet.keys[i], "lineage")
    ]
    for part in (sheet.sample, sheet):
        found = [index for index in found if holds_labels(part, index)]
        if part is sheet:
            found = [index for index in found if count_groups(sheet, [index]) > 1]
        tracks = count_groups(part, track) if found else 0
        found = [index for index in found if count_groups(part, [*track, index]) == tracks]
    return found
