"""An unused column must be harmless: no better id, position, covariance, existence or flag."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.findings import Finding, Hint, Remedy, error, warning
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret import arrays
from ptgospa_cvx.io.interpret.covariances import SUSPECT, entries
from ptgospa_cvx.io.interpret.flattened import covariance_runs
from ptgospa_cvx.io.interpret.grouping import count_groups, groups, holds_labels, stride
from ptgospa_cvx.io.interpret.identity import RIVAL_ID
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.normalise.existence import NO_SCORES
from ptgospa_cvx.io.normalise.space import Space
from ptgospa_cvx.io.normalise.states import States
from ptgospa_cvx.read_options import ReadOptions

_HARMLESS = Remedy("confirms that it does not matter", columns="unused={column}")
_NONE = Remedy("confirms that it is none", columns="{unused}")

UNUSED_DATE = warning(
    "unused-date",
    "{title} alone gives the time, although the dates differ",
    "A date and a time of day stand in two columns. Join them into one.",
)
UNUSED_LINKS = warning(
    "unused-links",
    "{title} is unused, but seems to link each row to one of the step before; give each row an id "
    "of its own",
    "Ids start again in each frame, and an unused column seems to link each row to the frame "
    "before. Give each row a unique id.",
    _HARMLESS,
)
UNUSED_COVARIANCE = warning(
    "unused-covariance",
    "{title} is unused, but looks like a covariance",
    "A column looks like a covariance, by its name or because it holds matrices, but is not used.",
    Hint("reads such a column", columns="{entry}={column}"),
    _NONE,
)
STRAY_COVARIANCE = error(
    "stray-covariance",
    "{title} looks like a covariance, but names no two coordinates",
    "A column such as `P11` or `var_0` looks like a covariance entry, but does not name its "
    "coordinates.",
    Hint(
        "names every such column", columns="cov_{dims[0]}_{dims[0]}=NAME,cov_{dims[0]}_{last}=NAME"
    ),
    _NONE,
)
UNUSED_EXISTENCE = warning(
    "unused-existence",
    "{title} is unused, but may be a probability of existence",
    "A column looks like a probability or a weight, but is not used as the existence.",
    Remedy("reads it so", columns="existence={probability}"),
    _HARMLESS,
)
UNUSED_FLAG = warning(
    "unused-flag",
    "{title} is unused, so its rows of {mark} count",
    "A column looks like a flag for rows to leave out, by its name, values or position. It is not "
    "used, so those rows are scored.",
    Remedy("leaves them out", columns="{role}={column}"),
    Hint("lets a class be picked", columns="class={status}"),
    _HARMLESS,
)
GUESSED_STATE = warning(
    "guessed-state",
    "no one pair of columns is plainly the position, so the state is {state}",
    "No columns are clearly named as the position, so the coordinates to compare were guessed.",
    Remedy("confirms that, and can choose others", dims="{dims}"),
)
UNUSED_POSITION = warning(
    "unused-position",
    "the state is {state}, but {rival} may be a position too",
    "Unused columns hold another point or a height, which may be the position that you meant to "
    "score.",
    Remedy("confirms the state, and can choose another", dims="{dims}"),
    Hint("chooses that point", columns="{point}"),
)


def leaving_out(reading: Reading, columns: list[int]) -> dict[str, str]:
    """The first of some columns as fields, with the roles that leave them all `unused`."""
    unused = ",".join(f"unused={reading.about(index)['column']}" for index in columns)
    return {**reading.about(columns[0]), "unused": unused}


def _spare(reading: Reading, options: ReadOptions) -> list[int]:
    """The unused columns of a plain table. A known format has told what its columns are."""
    if not len(reading.sheet) or reading.format.header or reading.format.layouts:
        return []
    state = [*_state(reading, options), *names.positions(list(reading.coordinates))]
    return reading.spare(state)


def _state(reading: Reading, options: ReadOptions) -> list[str]:
    """The coordinates that `dims` chooses, or else the positions. A bad choice is refused later."""
    if (dims := options.of(reading.side, "dims")) and not reading.centred:
        with suppress(InputError):
            space = Space.of(reading)
            return space.labels(space.choose(dims))
    return reading.positions()


def _is_chosen(reading: Reading, options: ReadOptions) -> bool:
    """Whether the state is not ours to doubt: the user has chosen it, or a format has."""
    given = any(each.ground == "user" for each in reading.all("coordinate"))
    is_plain = reading.sheet.header and not (reading.format.header or reading.format.layouts)
    is_open = is_plain and len(reading.sheet) and not given
    return not is_open or options.geodetic or options.of(reading.side, "dims") is not None


def dates(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """Times of day beside a column of dates."""
    time = reading.one("time")
    if time and not reading.all("step") and "date" in reading.sheet.keys:
        date = reading.sheet.keys.index("date")
        differ = date in reading.indices("unused") and count_groups(reading.sheet, [date]) > 1
        if differ and not (reading.sample.moments() > 1e8).any():
            yield UNUSED_DATE(reading.name, **reading.about(time))


def ids(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """A column that makes far better tracks than the id."""
    sample, id, scene = reading.sample, reading.one("id"), reading.indices("sequence")
    if id is None or id.ground == "user" or id.part == "row":
        return
    sheet, keys, when = sample.sheet, sample.sheet.keys, [*scene, *sample.clock]
    spare = (index for index in _spare(reading, options) if not names.means(keys[index], "size"))
    labels = (index for index in spare if holds_labels(sheet, index))
    for index in sorted(labels, key=lambda i: not names.means(keys[i], "like an id", "label")):
        rival = groups(sheet, [*scene, index])
        if 2 * (rival.max() + 1) > len(sheet) or count_groups(sheet, [*when, index]) < len(sheet):
            continue
        moments, places = sample.moments(), sample.places()
        own, other = (stride(track, moments, places) for track in (sample.owners(), rival))
        if np.isfinite(other) and not own <= 3 * other:
            rival_column = reading.about(index)
            yield RIVAL_ID(
                reading.name, which="far better", rival=rival_column, **reading.about(id)
            )
            return


def links(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """Parents that are ids of the step before."""
    sheet, id = reading.sheet.sample, reading.one("id")
    if id is None or id.ground == "user" or not sheet.header or "track" in sheet.keys[id.index]:
        return
    for index in (i for i in _spare(reading, options) if names.means(sheet.keys[i], "parent")):
        step = np.unique(reading.sample.moments(), return_inverse=True)[1]
        own, parent = sheet.glance(id.index), sheet.glance(index)
        is_link = np.isin(step - 1 + 1j * parent, step + 1j * own)
        # A new track's first row may name its mother, but an id that goes on names itself.
        is_switch = is_link & (parent != own) & np.isin(step - 1 + 1j * own, step + 1j * own)
        if is_link.sum() > 0.5 * (step > 0).sum() and is_switch.any():
            linked = sheet.take(is_link)
            # In a hierarchy, such as of wheels and cars, a parent is fixed and a root has none.
            ids = count_groups(linked, [id.index])
            is_fixed = count_groups(linked, [id.index, index]) == ids
            if not is_fixed or ids == count_groups(sheet, [id.index]):
                yield UNUSED_LINKS(reading.name, **reading.about(index))


def covariances(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """Columns that are named as an uncertainty, or hold square matrices."""
    sheet, header, dims = reading.sheet, reading.sheet.header or [], _state(reading, options)
    unread = reading.spare(dims) if header and not reading.centred else []
    if strays := [index for index in unread if SUSPECT.fullmatch(header[index])]:
        yield STRAY_COVARIANCE(
            reading.name, dims=dims, last=dims[-1], **leaving_out(reading, strays)
        )
    spare = _spare(reading, options)
    for index in spare:
        if len(shape := arrays.shape(sheet, index)) == 2 and shape[0] == shape[1]:
            yield UNUSED_COVARIANCE(reading.name, entry="cov", **leaving_out(reading, [index]))
    of_box = entries(header) if reading.centred else {}
    named = [i for i in spare if names.means(header[i], "spread") or i in of_box]
    named = [i for i in named if sheet.is_numeric(i) or len(arrays.shape(sheet, i)) == 1]
    runs = covariance_runs(reading, 0.3) if spare else ()
    named = sorted({*named, *(index for run in runs for index in run.columns if index in spare)})
    if named and not reading.all("covariance"):
        yield UNUSED_COVARIANCE(reading.name, entry="std_x", **leaving_out(reading, named))


def existences(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """A column that may be a probability of existence."""
    sheet = reading.sheet
    for index in [] if reading.all("existence") else _spare(reading, options):
        key, about = sheet.keys[index], reading.about(index)
        if names.means(key, "probability") and not names.means(key, "of a class"):
            values = sheet.glance(index)
            low, high = np.fmin.reduce(values), np.fmax.reduce(values)
            most = 100 if "exist" in key or "prob" in key else 2 if key in ("weight", "r") else 1
            if low >= 0 and high <= most and not low == high == 1:
                probability = about["column"] if high <= 1 else None
                yield UNUSED_EXISTENCE(reading.name, probability=probability, **about)


def scores(sides: Sequence[States], options: ReadOptions) -> Iterator[Finding]:
    """A stored estimate that has no probabilities, although `scores` asks for some."""
    for side in sides if options.scores != "ignore" else ():
        tracks = side.stored.distinct if side.stored is not None and side.side != "truth" else ()
        if tracks and all(each.existence is None for each in tracks):
            yield NO_SCORES(side.name)


def marks(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """A column that may mark rows to leave out."""
    sheet, left = reading.sheet, reading.one("box", "left")
    for index in _spare(reading, options):
        key, about = sheet.keys[index], reading.about(index)
        seventh = index == 6 and left and left.index == 2 and reading.side == "truth"
        seventh = seventh and not reading.all("flag") and not names.means(key, "attribute")
        if names.means(key, "status") and holds_labels(sheet, index):
            words = (str(cell) for cell in sheet.distinct(index)[1] if isinstance(cell, str))
            if word := next((each for each in words if names.means(each, "unconfirmed")), None):
                yield UNUSED_FLAG(
                    reading.name, mark=word, role=None, status=about["column"], **about
                )
        elif seventh or names.means(key, "ignore", "present"):
            values, mark = sheet.marks(index), int(names.means(key, "ignore"))
            if np.isin(values, (0, 1)).all() and 0 < (values == mark).sum() < len(values):
                role = "ignore" if mark else "flag"
                yield UNUSED_FLAG(reading.name, mark=mark, role=role, status=None, **about)


def guessed_state(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """Coordinates that were taken for want of any that are plainly the position."""
    if _is_chosen(reading, options) or reading.centred:
        return
    chosen, spare = reading.positions(), reading.spare()
    points = names.points(chosen)
    if len(points) == 1:
        plain = names.is_place(*points) or names.coordinate_key(chosen[0]) == "x"
        others = (name for name, index in reading.coordinates.items() if index in spare)
        unsure = not plain and any(names.means(name, "measured", "numbered") for name in others)
    elif names.positions(chosen):
        unsure = len(points) > 1
    else:
        unsure = len(chosen) > 1 and not all(names.means(n, "measured", "numbered") for n in chosen)
    if unsure:
        yield GUESSED_STATE(reading.name, state=", ".join(chosen[:20]), dims=",".join(chosen))


def positions(reading: Reading, options: ReadOptions) -> Iterator[Finding]:
    """Another point, or a height, beside the state."""
    if _is_chosen(reading, options):
        return
    sample, sheet, header = reading.sample, reading.sheet.sample, reading.sheet.header or []
    column = {header[index]: index for index in reading.spare() if sheet.is_numeric(index)}
    points = names.points([*column]).items()
    rivals = [[*point.values()] for shared, point in points if names.is_place(shared)]
    if sample.centred:
        rivals = [] if sheet.keys[-3:] == [*"xyz"] and sheet.width == 10 else rivals
    elif len(own := names.positions(sample.positions())) == 2 and not names.geodetic(own):
        heights = (n for n in column if names.is_height(n) or names.key(n) == "depth")
        rivals += [[name] for name in heights if names.key(name) != "height"]
    for rival in rivals:
        values = np.column_stack([sheet.glance(column[name]) for name in rival[:2]])
        same = len(rival) > 1 and np.allclose(values, sample.places()[:, :2], 0, 1)
        if not (same and sample.centred) and not (values == values[0, 0]).all():
            state = ["x", "y"] if sample.centred else sample.positions()
            yield UNUSED_POSITION(
                reading.name,
                state="the centre of the box" if sample.centred else ", ".join(state),
                rival=", ".join(rival),
                dims=",".join(state),
                point=f"x={rival[0]},y={rival[1]}" if sample.centred else None,
            )
            return
