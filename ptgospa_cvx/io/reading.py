"""The two ways in: one source alone, or a truth and an estimate together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ptgospa_cvx.errors import InputError, watching
from ptgospa_cvx.io import doubts
from ptgospa_cvx.io.options import ReadOptions, Role
from ptgospa_cvx.io.pairing.coordinates import match
from ptgospa_cvx.io.pairing.distractors import without_distractors
from ptgospa_cvx.io.pairing.timeline import on_one_grid
from ptgospa_cvx.io.rows import Tracks
from ptgospa_cvx.io.source import Readable, keep_class, open_source


def read(
    source: Readable,
    *,
    role: Role | None = None,
    format: str | None = None,
    scores: str = "ignore",
    cls: int | str | None = None,
    dims: str | Sequence[int | str] | None = None,
    dt: float | None = None,
    variable: str | None = None,
) -> Tracks:
    """The set or mixture in a file or a DataFrame.

    `role` is "truth" or "estimate". It is needed only for a MOTChallenge file that flags rows
    to ignore, which a truth leaves out. A table gives its positions alone unless `dims` lists
    coordinates or is "all"; the other formats give every coordinate. `variable` picks a struct
    of a MATLAB file. `ReadOptions` describes the rest.
    """
    if role not in (None, "truth", "estimate"):
        raise InputError(f"role must be 'truth' or 'estimate', got {role!r}")
    options = ReadOptions().updated(format=format, scores=scores, cls=cls, dims=dims, dt=dt)
    (opened,) = keep_class([open_source(source, options.format, variable)], options.cls)
    index = opened.space.choose(options.dims or (None if opened.format == "table" else "all"))
    (tracks,) = on_one_grid([(opened.name, opened.states(role, options.scores, index))], options.dt)
    if role == "truth":
        doubts.check_truth(opened, tracks)
    return tracks


def read_pair(
    truth: Readable, estimate: Readable, options: ReadOptions | None = None, **changes: Any
) -> tuple[Tracks, Tracks]:
    """A truth and an estimate on one grid of steps, with the same coordinates in one order.

    Each is a path, a DataFrame or a set. Options come as a `ReadOptions`, as its keywords, or
    both. Where coordinates have names, the positions alone are used unless `dims` chooses.
    """
    options = (options or ReadOptions()).updated(**changes)
    first = open_source(truth, options.truth_format or options.format, options.truth_variable)
    second = open_source(
        estimate, options.estimate_format or options.format, options.estimate_variable
    )
    if options.distractors != "keep":
        first, second = without_distractors(first, second, options.distractors, options.shift or 0)
    first, second = keep_class([first, second], options.cls)
    first_index, second_index = match(first.space, second.space, options)
    doubts.check_units(first, first_index, second, second_index)
    if not (options.format or options.truth_format or options.estimate_format):
        doubts.check_centres(first, second)
    sides = [
        (first.name, first.states("truth", "ignore", first_index)),
        (second.name, second.states("estimate", options.scores, second_index)),
    ]
    truths, estimates = on_one_grid(sides, options.dt)
    doubts.check_truth(first, truths)
    if options.shift:
        estimates = estimates.shift(options.shift)
    elif options.shift is None:
        doubts.check_first_frame(first, truths, second, estimates)
    if truths.dims and estimates.dims:
        estimates = estimates.model_copy(update={"dims": truths.dims})
    return truths, estimates


@dataclass(frozen=True)
class OpenedPair:
    """A truth and an estimate, read."""

    tracks: tuple[Tracks, Tracks]
    sequences: list[str]
    classes: list[str]
    truth_sequences: list[str]
    estimate_sequences: list[str]

    def sets(self, sequence: str | None = None, cls: str | None = None) -> tuple[Tracks, Tracks]:
        """The two sets."""
        return self.tracks

    def describe(self) -> dict[str, Any]:
        """Both readings as plain JSON values."""
        return {"truth": {}, "estimate": {}}


def open_pair(
    truth: Readable,
    estimate: Readable,
    options: ReadOptions | None = None,
    *,
    base: Any = None,
    periodic: Any = None,
) -> OpenedPair:
    """Parse each source once."""
    with watching(strict=bool(options and options.strict)):
        return OpenedPair(read_pair(truth, estimate, options), [], [], [], [])
