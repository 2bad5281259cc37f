"""Which coordinates of two sides are compared, in what units, and which of them wrap."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ptgospa_cvx.costs.states import Densities
from ptgospa_cvx.errors import InputError, spelt
from ptgospa_cvx.limits import MAX_MAGNITUDE
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.collection import Collection
from ptgospa_cvx.models.parameters import Periods, periods_by_coordinate
from ptgospa_cvx.support.arrays import Floats

_BOX = ("left", "top", "width", "height")


def wrap(values: Floats, periods: Floats | None) -> Floats:
    """Rows moved by whole periods to lie within half a period of 0. Nothing is rounded."""
    if periods is None:
        return values
    wrapped = values.copy()
    for axis in np.flatnonzero(periods):
        rest = np.fmod(values[:, axis], periods[axis])
        wrapped[:, axis] = rest - periods[axis] * np.rint(rest / periods[axis])
    return wrapped


def corresponding(
    truth: Collection, estimate: Collection, dims: Sequence[int | str] | None
) -> tuple[list[int], list[int]]:
    """Which coordinates of each side to compare, in corresponding order."""
    if dims is None:
        if truth.dimension != estimate.dimension:
            raise InputError(
                f"state dimensions differ: {truth.dimension} in the truth and "
                f"{estimate.dimension} in the estimate; choose coordinates with {spelt('dims')}"
            )
        dims = tuple(range(truth.dimension or 0))
    x_index = truth.index_of(dims)
    if not (truth.dims and estimate.dims):
        return x_index, estimate.index_of(dims)
    names = [truth.dims[index] for index in x_index]
    if not set(names) <= set(estimate.dims):
        raise InputError(
            f"the coordinates differ: {', '.join(truth.dims)} in the truth and "
            f"{', '.join(estimate.dims)} in the estimate; choose some with {spelt('dims')}"
        )
    return x_index, estimate.index_of(names)


def periods_of(
    truth: Collection,
    estimate: Collection,
    dims: Sequence[int | str] | None,
    periodic: Periods | None,
) -> Floats | None:
    """The period of each coordinate compared, with 0 for one that does not wrap."""
    if not periodic:
        return None
    given = periods_by_coordinate(periodic)
    side = 1 if estimate.dims and not truth.dims else 0
    compared = corresponding(truth, estimate, dims)[side]
    index = (truth, estimate)[side].index_of(list(given), "periodic")
    periods = np.zeros(len(compared))
    for position, (dim, period) in zip(index, given.items(), strict=True):
        if position not in compared:
            raise InputError(
                f"periodic: coordinate {dim!r} is not among those that dims compares; "
                "like dims, an index counts in the whole state"
            )
        periods[compared.index(position)] = period
    return periods


def project(
    densities: Densities, index: list[int], parameters: Parameters, periods: Floats | None = None
) -> Densities:
    """The marginals on the coordinates `index`, wrapped and then scaled."""
    mean, cov = densities.mean, densities.cov
    if index != list(range(mean.shape[1])):
        mean = np.ascontiguousarray(mean[:, index])
        cov = None if cov is None else cov[:, index][:, :, index]
    mean = wrap(mean, periods)
    if parameters.dim_scales is not None:
        scales = np.array(parameters.dim_scales)
        if len(scales) != len(index):
            raise InputError(
                f"dim_scales has {len(scales)} entries and needs one for each of the "
                f"{len(index)} coordinates compared"
            )
        size = np.abs(mean).max(axis=0)
        if cov is not None:
            size = np.maximum(size, np.sqrt(np.abs(cov.diagonal(axis1=1, axis2=2)).max(axis=0)))
        if (np.maximum(size, 1) > MAX_MAGNITUDE / np.maximum(scales, 1)).any():
            raise InputError(f"dim_scales takes a coordinate beyond {MAX_MAGNITUDE:g}")
        mean, cov = mean * scales, None if cov is None else cov * np.outer(scales, scales)
        periods = None if periods is None else periods * scales
    return replace(densities, mean=mean, cov=cov, periods=periods)


def as_boxes(side: Collection, densities: Densities, parameters: Parameters) -> Densities:
    """Where there is no `box`, the state is the box, and any names must say so."""
    if densities.box is not None:
        if parameters.dims is not None:
            raise InputError('dims does not apply: base="iou" compares the trajectories\' boxes')
        return densities
    if parameters.dims is not None:
        return project(densities, side.index_of(parameters.dims), parameters)
    if side.dims is None:
        return densities
    if not set(_BOX) <= set(side.dims):
        raise InputError(
            f'base="iou" needs boxes, and the coordinates are {", ".join(side.dims)}; '
            f"name the left, top, width and height, in that order, with {spelt('dims')}"
        )
    return project(densities, side.index_of(_BOX), parameters)
