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
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import READ_FOR, READING, READING_PAIR


@documented(READING)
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
    """Read one set of trajectories, or one mixture, from a file or a DataFrame.

    To read a truth and an estimate for scoring, take `read_pair`, which puts both on the same
    steps and coordinates.

    Args:
        source: The path of a file in any of the known formats, or a DataFrame with a row for each
            state.
        role: "truth" or "estimate". It is needed only for a file that flags rows to ignore, which
            a truth leaves out.
        dims: The coordinates to keep, by name or by index from 0, or "all". By default a table
            gives its positions alone, and JSON and MATLAB give every coordinate.
        variable: The MATLAB struct or the worksheet to read, where the file holds several.

    Returns:
        A `TrajectorySet`, or a `Mixture` if the source holds hypotheses.

    Example:
        A table whose time has a name that the reader does not know:

        >>> import pandas as pd
        >>> import ptgospa_cvx as pt
        >>> rows = pd.DataFrame({"Bild": [1, 2, 2], "id": [7, 7, 8], "x": [0.0, 1.5, 9.0]})
        >>> tracks = pt.read(rows, columns={"time": "Bild"})
        >>> [(each.id, each.start, each.end) for each in tracks.trajectories]
        [(7, 1, 2), (8, 2, 2)]
    """
    options = ReadOptions().updated(
        format=format, columns=columns, scores=scores, cls=cls, dims=dims, dt=dt, geodetic=geodetic
    )
    options = options.updated(where=where, inside=inside, outside=outside)
    options = options.updated(strict=strict, allow=allow)
    with worded_for(replace(CALLERS[1], one_scene=True)):
        return open_one(source, role, options, variable).sets()[0]


@documented(READ_FOR, READING_PAIR)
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
    """Read a truth and an estimate onto one grid of steps, with the same coordinates in one order.

    Args:
        truth, estimate: Each the path of a file, a DataFrame or a set.
        **changes: More keywords, which `help` lists with all the other arguments.

    Returns:
        The truth and the estimate, each a `TrajectorySet` or a `Mixture`, ready for a metric.

    Example:
        The tracker counts its frames from 0, and the truth from 1:

        >>> import pandas as pd
        >>> import ptgospa_cvx as pt
        >>> labels = pd.DataFrame({"frame": [1, 2], "id": 1, "x": [0, 10], "y": 0})
        >>> output = pd.DataFrame({"frame": [0, 1], "id": 7, "x": [1, 11], "y": 0})
        >>> truth, estimate = pt.read_pair(labels, output, shift=1)
        >>> pt.ptgospa(truth, estimate, c=5, gamma=2, p=1).value
        2.0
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
