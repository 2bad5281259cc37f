"""Checks on a trajectory's arrays, a whole trajectory at a time."""

import numpy as np

from ptgospa_cvx.limits import MAX_MAGNITUDE
from ptgospa_cvx.models.arrays import along_steps, holes
from ptgospa_cvx.support.arrays import Floats, Mask

# How far from symmetric and semi-definite a correlation matrix may be. It admits
# covariances that were printed to three digits.
_ROUNDING = 5e-3

PROBABILITY_ROUNDING = 1e-6
"""How far a probability may lie outside [0, 1]. It admits sums in single precision."""


class StepError(ValueError):
    """A fault in one state; `index` counts from the trajectory's first step."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index


def without_round_off(probabilities: Floats) -> Floats:
    """Put back those that round-off took past 0 or 1. Any further out stay, to be refused."""
    clipped = probabilities.clip(0, 1)
    return np.where(np.abs(probabilities - clipped) <= PROBABILITY_ROUNDING, clipped, probabilities)


def invalid_covariances(cov: Floats) -> Mask:
    """Which of a stack of matrices are more than rounding away from a covariance."""
    variance = np.abs(np.diagonal(cov, axis1=1, axis2=2))
    floor = np.maximum(1e-4 * variance.max(axis=1, keepdims=True), np.finfo(float).tiny)
    deviation = np.sqrt(np.maximum(variance, floor))
    with np.errstate(over="ignore", invalid="ignore"):
        correlation = cov / deviation[:, :, None] / deviation[:, None, :]
    correlation = np.nan_to_num(correlation, nan=-2.0).clip(-2, 2)
    asymmetry = np.abs(correlation - correlation.swapaxes(1, 2)).max(axis=(1, 2))
    return (asymmetry > _ROUNDING) | (np.linalg.eigvalsh(correlation)[:, 0] < -_ROUNDING)


def check_states(
    mean: Floats,
    cov: Floats | None,
    existence: Floats | None,
    box: Floats | None,
    cuboid: Floats | None = None,
) -> None:
    """Raise a `ValueError`, or a `StepError` where one state is to blame."""
    if mean.ndim != 2 or len(mean) == 0:
        raise ValueError(
            f"mean must have shape (steps, dimension) with at least one step, got {mean.shape}; "
            "a 1-D state is written [x]"
        )
    steps, dimension = mean.shape
    hole = holes(mean)
    _check_entries("mean", mean, hole, MAX_MAGNITUDE)
    if existence is not None:
        _check_shape("existence", existence, (steps,))
        _refuse(hole & (existence > 0), "mean is a hole but existence is above 0")
        outside = ~((existence >= 0) & (existence <= 1)) & ~(hole & np.isnan(existence))
        _refuse(outside, f"existence must lie in [0, 1], got {existence[outside.argmax()]}")
    absent = np.zeros(steps, bool) if existence is None else existence == 0
    for name, array, shape, largest in (
        ("cov", cov, (steps, dimension, dimension), MAX_MAGNITUDE**2),
        ("box", box, (steps, 4), MAX_MAGNITUDE),
        ("cuboid", cuboid, (steps, 7), MAX_MAGNITUDE),
    ):
        if array is not None:
            # Holes alone do not tell the size of a state.
            sizeless = hole.all() and array.ndim == len(shape)
            _check_shape(name, array, array.shape if sizeless else shape)
            given = ~holes(array)
            _check_shape(name, given, (steps,))
            _refuse(hole & given & ~absent, f"mean is a hole but {name} is not; use null or NaN")
            _check_entries(name, array, hole, largest)
    if cov is not None and not hole.all():
        invalid = invalid_covariances(cov) & ~hole
        _refuse(invalid, "cov is not symmetric positive semi-definite")
    if box is not None:
        _refuse(box[:, 2:].min(axis=1, initial=0) < 0, "box has a negative width or height")
    if cuboid is not None:
        _refuse(cuboid[:, 3:6].min(axis=1, initial=0) < 0, "cuboid has a negative size")


def _check_shape(name: str, array: Floats | Mask, shape: tuple[int, ...]) -> None:
    if array.shape != shape:
        raise ValueError(f"{name} must have shape {shape} to match mean, got {array.shape}")


def _check_entries(name: str, array: Floats, hole: Mask, largest: float) -> None:
    unusable = along_steps(~(np.abs(array) <= largest)).any(axis=1) & ~hole
    if unusable.any():
        has_nan = np.isnan(array[unusable.argmax()]).any()
        cause = (
            "NaN or null in part of a state"
            if has_nan
            else f"a value beyond {largest:g} or infinity"
        )
        _refuse(unusable, f"{name} has {cause}")


def _refuse(faulty: Mask, cause: str) -> None:
    if faulty.any():
        raise StepError(int(faulty.argmax()), cause)
