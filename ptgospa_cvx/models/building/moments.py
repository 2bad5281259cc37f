"""Mean and covariance of particle clouds and Gaussian mixtures."""

import numpy as np
from numpy.typing import ArrayLike

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models.arrays import as_floats
from ptgospa_cvx.models.checks import invalid_covariances
from ptgospa_cvx.support.arrays import Floats


def moments(
    means: ArrayLike, weights: ArrayLike | None = None, covs: ArrayLike | None = None
) -> tuple[Floats, Floats]:
    """The moments of a weighted sum of points, or of Gaussians if `covs` is given.

    `means` has shape (..., components, dimension). Weights are equal by default, and are
    divided by their sum.
    """
    points = as_floats(means, "the components")
    if points.ndim < 2 or points.shape[-2] == 0:
        raise InputError(f"expected shape (components, dimension), got {points.shape}")
    if np.isnan(points).any():
        raise InputError("a component has NaN; write None for a step without a state")
    share = np.ones(points.shape[:-1]) if weights is None else as_floats(weights, "weights")
    if share.shape != points.shape[:-1]:
        raise InputError(f"weights must have shape {points.shape[:-1]}, got {share.shape}")
    if not (np.isfinite(share).all() and (share >= 0).all() and (share.sum(axis=-1) > 0).all()):
        raise InputError("weights must be finite, not negative, and not all zero")
    share /= share.sum(axis=-1, keepdims=True)

    mean = np.einsum("...n,...nd->...d", share, points)
    offset = points - mean[..., None, :]
    cov = np.einsum("...n,...nd,...ne->...de", share, offset, offset)
    if covs is not None:
        spread, dimension = as_floats(covs, "covs"), points.shape[-1]
        if spread.shape != (*points.shape, dimension):
            raise InputError(
                f"covs must have shape {(*points.shape, dimension)}, got {spread.shape}"
            )
        if invalid_covariances(spread.reshape(-1, dimension, dimension)).any():
            raise InputError("a component's covariance is not symmetric positive semi-definite")
        cov += np.einsum("...n,...nde->...de", share, spread)
    return mean, cov
