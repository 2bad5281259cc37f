"""The filters as named masks, on a table of states or on a finished set."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from ptgospa_cvx.errors import InputError, holding, report
from ptgospa_cvx.findings import Finding, Kind, note, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.filters.values import column_of, holds, plane, values_of
from ptgospa_cvx.io.interpret.cuboids import is_camera
from ptgospa_cvx.io.interpret.stored import as_rows
from ptgospa_cvx.io.load.source import Tracks
from ptgospa_cvx.io.normalise.row_counts import size
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.io.pair.assembly import at_steps, only
from ptgospa_cvx.io.saving.frames import kept_steps
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.models.base import unchecked_copy
from ptgospa_cvx.models.cuboids import load_shapely
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.read_options.filters import Comparison
from ptgospa_cvx.support.arrays import Mask
from ptgospa_cvx.support.words import count, listed

WHERE = note("where", "", "Counts rows for which a comparison of `where` does not hold.")
INSIDE = note("inside", "", "Counts rows that `inside` removes, as they are not in its area.")
OUTSIDE = note("outside", "", "Counts rows that `outside` removes, as they are in its area.")
FILTERED_OUT = warning(
    "filtered-out",
    "no state is left, as none is {filter}; {there}",
    "A filter removed every state of one side, in one sequence and class.",
)
NOTHING_TO_COMPARE = warning(
    "nothing-to-compare",
    "{filter!r:.80} meets an empty cell in {rows}, and leaves that out",
    "`where` met empty cells, and removed their rows. That happens even with `!=`.",
)
ABSENT_VALUE = warning(
    "absent-value",
    "{filter!r:.80} names {value!r:.40}, which no row has; {there}",
    "`where` compares with a text that no row has. It may be misspelt.",
)
EMPTY_AREA = warning(
    "empty-area",
    "no state lies in the area {area:.60}; {there}",
    "No state of either side lies in an area of `inside` or `outside`. Check its units and axes.",
)
FILTERS = (WHERE.code, INSIDE.code, OUTSIDE.code)


def of_sequences(states: States, options: ReadOptions) -> States:
    """The sequences that `where` keeps. This comes first, so that the others are not scored."""
    for each in _comparisons(states, options, on_step=False):
        if column_of(states.reading, each.column) in states.reading.indices("sequence"):
            states = _compared(states, each)
    return states


def absent_values(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """Text that a comparison names, and that none of the sides that it applies to has."""
    cells: dict[Comparison, list[pd.Series]] = defaultdict(list)
    for side in filter(len, sides):
        for each in _comparisons(side, options, on_step=False):
            index, sheet = column_of(side.reading, each.column), side.reading.sheet
            # Other sequences are gone by now.
            if index is None or index in side.reading.indices("sequence"):
                continue
            if each.operator in ("==", "!=") and index not in side.reading.clock:
                cells[each] += (
                    [] if sheet.is_numeric(index) else [sheet.column(index).astype(object)]
                )
    for each, columns in cells.items():
        for value in each.values if columns else ():
            text = pd.concat(columns)
            if not holds(text, replace(each, operator="==", values=(value,)), "").any():
                yield ABSENT_VALUE(filter=each.text, value=value, there=_span(each.column, text))


def empty_areas(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """Areas that meet no state of any side. A lone `inside` has a warning of its own."""
    areas = [*options.outside, *options.inside * (len(options.inside) > 1)]
    filled = [each for each in sides if areas and not each.is_empty]
    camera = any(is_camera(each.reading) for each in sides)
    planes = []
    with holding(), suppress(InputError):  # The masks will say which coordinates they use, or fail.
        planes = [_plane(_as_rows(each), options, camera) for each in filled]
    for area in areas if planes else ():
        if not any(_is_within([area], places).any() for places in planes):
            yield EMPTY_AREA(area=area, there=_extent(planes[0]))


def filtered(
    states: States, options: ReadOptions, sides: Sequence[States]
) -> tuple[States, Counter[str]]:
    """One of some `sides`, after every filter but those on the step.

    A stored set has no rows to keep count of, so the states that it loses are given by code.
    """
    camera, tracks = any(is_camera(each.reading) for each in sides), states.stored
    is_filtered = options.inside or options.outside or _comparisons(states, options, on_step=False)
    if tracks is None or not (is_filtered and tracks.distinct):
        return _masked(states, options, camera), Counter()
    rows, lost = _as_rows(states), Counter[str]()
    kept, left = np.ones(len(rows), bool), tracks
    for code, removed in _masked(rows, options, camera).removed:
        kept[removed] = False
        before, left = size(left), _with_rows(tracks, kept)
        lost[code] += before - size(left)
    return replace(states, reading=replace(states.reading, tracks=left)), lost


def by_step(tracks: Tracks, side: States, options: ReadOptions) -> tuple[Tracks, Counter[str]]:
    """A side's set after the comparisons on the step, which is known once times and shifts are."""
    lost = Counter[str]()
    for each in _comparisons(side, options, on_step=True):
        steps, before = pd.Series(tracks.steps, dtype=np.int64), size(tracks)
        kept = holds(steps, each, side.name)
        tracks = at_steps(tracks, steps.to_numpy()[kept])
        if not (options.interpolate and side.side == "truth"):  # Those states are no rows of it.
            lost[WHERE.code] += before - size(tracks)
        if before and not size(tracks):
            report(
                FILTERED_OUT(side.name, filter=f"such that {each.text}", there=_span("step", steps))
            )
    return tracks, lost


def _comparisons(side: States, options: ReadOptions, on_step: bool) -> list[Comparison]:
    own = getattr(options, f"{side.side}_where") if side.side else ()
    every = map(Comparison.parse, (*options.where, *own))
    return [each for each in every if (names.key(each.column) == "step") == on_step]


def _masked(states: States, options: ReadOptions, camera: bool) -> States:
    for each in _comparisons(states, options, on_step=False):
        states = _compared(states, each)
    for kind, areas in ((INSIDE, options.inside), (OUTSIDE, options.outside)):
        if areas and len(states):
            places = _plane(states, options, camera)
            kept = _is_within(areas, places) == (kind is INSIDE)
            states = _keeping(states, kind, kept, f"{kind.code} the area", _extent(places))
    return states


def _plane(states: States, options: ReadOptions, camera: bool) -> pd.DataFrame:
    return plane(states, camera, bool(states.side and getattr(options, f"{states.side}_dims")))


def _extent(places: pd.DataFrame) -> str:
    return " and ".join(_span(name, places[name]) for name in places.columns)


def _is_within(areas: Sequence[str], places: pd.DataFrame) -> Mask:
    shapely = load_shapely()
    area = shapely.union_all(shapely.get_parts(shapely.from_wkt(areas)))
    shapely.prepare(area)
    return np.asarray(shapely.intersects_xy(area, places.to_numpy()))


def _compared(states: States, comparison: Comparison) -> States:
    if not len(states):
        return states
    values = values_of(states, comparison)
    kept = holds(values, comparison, states.name)
    is_hole = np.isnan(states.reading.places()).all(axis=1)
    if (empty := values.isna().to_numpy() & ~is_hole).any():
        where, rows = states.reading.at(int(empty.argmax())), count(int(empty.sum()), "row")
        report(NOTHING_TO_COMPARE(where, filter=comparison.text, rows=rows))
    there = "" if kept.any() else _span(comparison.column, values)
    return _keeping(states, WHERE, kept, f"such that {comparison.text}", there)


def _keeping(states: States, kind: Kind, kept: Mask, filter: str, there: str) -> States:
    if not kept.any():
        report(FILTERED_OUT(states.name, filter=filter, there=there))
    return states.without(kind, ~kept)


def _span(name: str, values: pd.Series) -> str:
    if values.dtype.kind in "fiu" and values.notna().any():
        return f"{name} runs from {values.min():.10g} to {values.max():.10g}"
    return f"{name} holds {listed(values.dropna().astype(str).unique().tolist()) or 'nothing'}"


def _as_rows(states: States) -> States:
    """The states as rows, with a row for each state of a set's distinct trajectories."""
    if (tracks := states.stored) is None:
        return states
    empty = TrajectorySet(trajectories=(), dims=tracks.dims, grid=tracks.grid)
    distinct = unchecked_copy(empty, trajectories=tracks.distinct)
    return replace(states, reading=as_rows(states.reading, distinct))


def _with_rows(tracks: Tracks, kept: Mask) -> Tracks:
    """A set with some of the rows that `_as_rows` gives it."""
    steps = [kept_steps(each) for each in tracks.distinct]
    masks = np.split(kept, np.cumsum([*map(len, steps)])[:-1])
    parts = zip(tracks.distinct, steps, masks, strict=True)
    cut = {id(each): only(each, own[mask]) for each, own, mask in parts}
    return tracks._map(lambda each: cut[id(each)])
