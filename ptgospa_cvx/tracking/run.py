"""A filter, run over a sequence of scans."""

from collections.abc import Iterable, Iterator
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ptgospa_cvx.errors import InputError, as_input_error, warn
from ptgospa_cvx.models import TimeGrid
from ptgospa_cvx.support.arrays import Floats
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import FILTERING
from ptgospa_cvx.tracking.filters import TPMB, TPMBM
from ptgospa_cvx.tracking.measurements import Measurements
from ptgospa_cvx.tracking.model import LinearGaussianModel, Pruning
from ptgospa_cvx.tracking.posterior import Posterior

Filter = Literal["tpmbm", "tpmb"]

FILTERS: dict[Filter, type[TPMBM]] = {"tpmbm": TPMBM, "tpmb": TPMB}


@documented(FILTERING)
def track(
    measurements: Measurements | Iterable[ArrayLike],
    model: LinearGaussianModel | None = None,
    *,
    filter: Filter = "tpmbm",
    pruning: Pruning | None = None,
) -> Posterior:
    """Run a filter over the scans, and give what it believes after the last.

    Returns:
        The `Posterior` over all trajectories, alive or ended. Score its `marginals()` with PTGOSPA,
        and its `estimate()` with TGOSPA.

    Example:
        One object, which is not detected at step 3, and one point of clutter:

        >>> import ptgospa_cvx as pt
        >>> scans = [[[0, 0], [90, 9]], [[1.2, 0.8]], [], [[3.1, 2.9]], [[3.8, 4.1]]]
        >>> estimate = pt.tracking.track(scans).estimate()
        >>> [(each.start, each.end) for each in estimate.trajectories]
        [(1, 5)]
    """
    running, scans, grid = _prepare(measurements, model, filter, pruning)
    for scan in scans:
        _advance(running, scan)
    return running.posterior(grid)


@documented(FILTERING)
def posteriors(
    measurements: Measurements | Iterable[ArrayLike],
    model: LinearGaussianModel | None = None,
    *,
    filter: Filter = "tpmbm",
    pruning: Pruning | None = None,
) -> Iterator[tuple[int, Posterior]]:
    """Run a filter over the scans, and give what it believes after each one.

    Returns:
        An iterator of pairs: each step k, and what `track` gives for the scans up to k. The filter
        advances as the pairs are taken, and a posterior that is kept does not change.

    Example:
        The filter reports the object only after its fourth detection:

        >>> import ptgospa_cvx as pt
        >>> scans = [[[0, 0], [90, 9]], [[1.2, 0.8]], [], [[3.1, 2.9]], [[3.8, 4.1]]]
        >>> [(k, len(each.estimate())) for k, each in pt.tracking.posteriors(scans)]
        [(1, 0), (2, 0), (3, 0), (4, 0), (5, 1)]
    """
    running, scans, grid = _prepare(measurements, model, filter, pruning)
    return ((_advance(running, scan), running.posterior(grid)) for scan in scans)


def _prepare(
    measurements: Measurements | Iterable[ArrayLike],
    model: LinearGaussianModel | None,
    filter: Filter,
    pruning: Pruning | None,
) -> tuple[TPMBM, list[Floats], TimeGrid | None]:
    if filter not in FILTERS:
        raise InputError(f"filter must be {' or '.join(FILTERS)}, got {filter!r}")
    model = model or LinearGaussianModel.paper()
    if not isinstance(measurements, Measurements):
        with as_input_error():
            measurements = Measurements.model_validate({"scans": measurements})
    running = FILTERS[filter](model, pruning or Pruning(), measurements.start)
    return running, _checked(measurements, model), measurements.grid


def _advance(running: TPMBM, scan: Floats) -> int:
    """Take in the next scan, and return its step."""
    try:
        with np.errstate(over="raise", invalid="raise"):
            running.advance(scan)
    except InputError as error:
        raise InputError(f"step {running.step}: {error}") from None
    except (FloatingPointError, np.linalg.LinAlgError):
        raise InputError(
            f"step {running.step}: the model's numbers are too far apart in size for double "
            "precision; look for an unstable transition, or a birth far wider than it need be"
        ) from None
    return running.step


def _checked(measurements: Measurements, model: LinearGaussianModel) -> list[Floats]:
    width = len(model.measured)
    for step, scan in zip(measurements.steps, measurements.scans, strict=True):
        if scan.size and scan.shape[1] != width:
            raise InputError(
                f"step {step}: measurements have {scan.shape[1]} coordinates, "
                f"but the model measures {width} ({', '.join(model.measured)})"
            )
    scans = [scan.reshape(-1, width) for scan in measurements.scans]
    points = np.vstack([np.zeros((0, width)), *scans])
    low, high = np.transpose(model.area)
    outside = np.count_nonzero(((points < low) | (points > high)).any(axis=1))
    if 2 * outside > len(points):
        warn(
            f"{outside} of {len(points)} measurements lie outside the model's area "
            f"{[list(side) for side in model.area]}; is the model in the data's units?"
        )
    return scans
