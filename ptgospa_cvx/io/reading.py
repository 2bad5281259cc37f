"""The two ways in: one source alone, or a truth and an estimate together.

A source is opened (`source`), its columns get roles that are then checked (`side`), rows are picked
(`selection`) and made into states (`states`), and those go onto one grid of steps (`pairing`).
"""

from collections.abc import Mapping, Sequence
from typing import Any

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io import selection
from ptgospa_cvx.io.checks import pair as pair_checks
from ptgospa_cvx.io.checks.tracks import check_placeholders
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.load.source import Readable
from ptgospa_cvx.io.opened import OpenedPair, several_classes, several_sequences
from ptgospa_cvx.io.options import ReadOptions, Role
from ptgospa_cvx.io.pairing import spaces
from ptgospa_cvx.io.pairing.coordinates import Space
from ptgospa_cvx.io.pairing.timeline import on_one_grid
from ptgospa_cvx.io.rows import Tracks
from ptgospa_cvx.io.side import attentive, checked, interpreted, naming_the_layout, open_reading
from ptgospa_cvx.io.states import states

__all__ = ["OpenedPair", "open_pair", "read", "read_pair"]


def read(
    source: Readable,
    *,
    role: Role | None = None,
    format: str | None = None,
    columns: str | Mapping[str, Any] | None = None,
    scores: str = "ignore",
    cls: int | str | None = None,
    dims: str | Sequence[int | str] | None = None,
    dt: float | None = None,
    geodetic: bool = False,
    variable: str | None = None,
    strict: bool = False,
) -> Tracks:
    """The set or mixture in a file or a DataFrame.

    `role` is "truth" or "estimate". It is needed only for a file that flags rows to ignore, which
    a truth leaves out. A table gives its positions alone unless `dims` lists coordinates or is
    "all"; JSON and MATLAB give every coordinate. `variable` picks a struct of a MATLAB file or a
    sheet of a workbook. `ReadOptions` describes the rest.
    """
    options = ReadOptions().updated(
        format=format, columns=columns, scores=scores, cls=cls, dims=dims, dt=dt, geodetic=geodetic
    )
    with attentive(strict):
        return tracks_of(open_one(source, role, options, variable), options)


def open_one(
    source: Readable, role: Role | None, options: ReadOptions, variable: str | None
) -> Reading:
    """The checked reading of one source."""
    if role not in (None, "truth", "estimate"):
        raise InputError(f"role must be 'truth' or 'estimate', got {role!r}")
    opened = open_reading(source, role, options.format, variable)
    return checked(interpreted(opened, options), options)


def tracks_of(reading: Reading, options: ReadOptions) -> Tracks:
    """The set or mixture of one checked reading."""
    (scenes,) = selection.scenes([reading])
    if len(scenes.names) > 1:
        raise several_sequences(reading, scenes)
    reading = reading.take(selection.counted(reading))
    if options.cls == "each":
        raise several_classes(reading.name, selection.classes(reading))
    selection.check_classes([reading], [options.cls])
    if options.cls is not None:
        reading = reading.take(selection.of_class(reading, options.cls))
    (reading,) = spaces.with_one_height(spaces.by_boxes([reading], None), options.geodetic)
    space = Space.of(reading)
    index = space.choose(options.dims or (None if reading.tracks is None else "all"))
    if reading.tracks is None:
        check_placeholders(reading)
        pair_checks.check_box_points([reading])
        if not options.geodetic:
            pair_checks.check_degrees([reading], space.named(index) or ())
    with naming_the_layout([reading]):
        rows = states(reading, index, options.scores)
        if options.geodetic:
            rows = spaces.in_metres(reading, rows)
        (tracks,) = on_one_grid([(reading.name, rows)], options.dt)
    if reading.side == "truth":
        pair_checks.check_truth(reading, tracks)
    return tracks


def read_pair(
    truth: Readable,
    estimate: Readable,
    options: ReadOptions | None = None,
    *,
    base: Any = None,
    periodic: Any = None,
    **changes: Any,
) -> tuple[Tracks, Tracks]:
    """A truth and an estimate on one grid of steps, with the same coordinates in one order.

    Each is a path, a DataFrame or a set. Options come as a `ReadOptions`, as its keywords, or
    both. Where coordinates have names, the positions alone are used unless `dims` chooses.
    `base` and `periodic` are the metric's; they spare warnings that would not apply under them.
    """
    options = (options or ReadOptions()).updated(**changes)
    return open_pair(truth, estimate, options, base=base, periodic=periodic).sets()


def open_pair(
    truth: Readable,
    estimate: Readable,
    options: ReadOptions | None = None,
    *,
    base: Any = None,
    periodic: Any = None,
) -> OpenedPair:
    """Both sources, parsed and checked once, from which each sequence and class can be taken."""
    options = options or ReadOptions()
    with attentive(options.strict):
        opened = (
            open_reading(truth, "truth", options.of("truth", "format"), options.truth_variable),
            open_reading(
                estimate, "estimate", options.of("estimate", "format"), options.estimate_variable
            ),
        )
        readings = [checked(interpreted(each, options, opened), options) for each in opened]
        return OpenedPair(readings, options, base, periodic)
