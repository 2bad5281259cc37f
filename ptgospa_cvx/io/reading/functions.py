"""The two ways in: one source alone, or a truth and an estimate together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ptgospa_cvx.errors import InputError, worded_for
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.io.load.source import Readable, Tracks
from ptgospa_cvx.io.reading.advice import CALLERS
from ptgospa_cvx.io.reading.sources import Sources
from ptgospa_cvx.models.settings import METRICS, STEP_METRICS
from ptgospa_cvx.read_options import ReadOptions, Role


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
    where: str | Sequence[str] = (),
    inside: Any = (),
    outside: Any = (),
    variable: str | None = None,
    strict: bool = False,
    allow: str | Sequence[str] = (),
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
    options = options.updated(where=where, inside=inside, outside=outside)
    options = options.updated(strict=strict, allow=allow)
    with worded_for(replace(CALLERS[1], one_scene=True)):
        return open_one(source, role, options, variable).sets()[0]


def read_pair(
    truth: Readable,
    estimate: Readable,
    options: ReadOptions | None = None,
    *,
    base: Any = None,
    periodic: Any = None,
    metric: str = "ptgospa",
    **changes: Any,
) -> tuple[Tracks, Tracks]:
    """A truth and an estimate on one grid of steps, with the same coordinates in one order.

    Each is a path, a DataFrame or a set. Options come as a `ReadOptions`, as its keywords, or
    both. Where coordinates have names, the positions alone are used unless `dims` chooses.
    `base` and `periodic` are the metric's; they spare warnings that would not apply under them.
    If the `metric` is to be "gospa" or "pgospa", a table needs no ids.
    """
    options = (options or ReadOptions()).updated(**changes)
    with worded_for(replace(CALLERS[2], one_scene=True)):
        opened = open_pair(truth, estimate, options, base=base, periodic=periodic, metric=metric)
        first, second = opened.sets()
    return first, second


def open_one(
    source: Readable,
    role: Role | None,
    options: ReadOptions,
    variable: str | None,
    readings: list[Reading] | None = None,
) -> Sources:
    """One source, parsed and checked once. Options that concern a pair are left out."""
    if role not in (None, "truth", "estimate"):
        raise InputError(f"role must be 'truth' or 'estimate', got {role!r}")
    alone = options.updated(steps=None, shift=None, interpolate=False, distractors="keep")
    return Sources({role: (source, variable)}, alone, readings=readings)


def open_pair(
    truth: Readable,
    estimate: Readable,
    options: ReadOptions | None = None,
    *,
    base: Any = None,
    periodic: Any = None,
    metric: str = "ptgospa",
    readings: list[Reading] | None = None,
) -> Sources:
    """Both sources, parsed and checked once, from which each sequence and class can be taken."""
    if metric not in METRICS:
        raise InputError(f"metric must be one of {', '.join(METRICS)}, got {metric!r}")
    options = options or ReadOptions()
    variables = options.truth_variable, options.estimate_variable
    return Sources(
        {"truth": (truth, variables[0]), "estimate": (estimate, variables[1])},
        *(options, base, periodic, readings),
        needs_ids=metric not in STEP_METRICS,
    )
