"""The 2-Wasserstein distance between Gaussians, many pairs at a time."""

import numpy as np

from ptgospa_cvx.costs.coordinates import wrap
from ptgospa_cvx.support.arrays import Floats


def wasserstein(
    x: Floats, y: Floats, x_cov: Floats | None, y_cov: Floats | None, periods: Floats | None = None
) -> Floats:
    """W2 between the rows of two stacks of Gaussians; a covariance of None means points.

    With `periods`, it is the least W2 over all moves of one Gaussian by whole periods.
    """
    offset = wrap(x - y, periods)
    squared = np.einsum("nd,nd->n", offset, offset)
    if x_cov is not None and y_cov is not None:
        differ = (x_cov != y_cov).any(axis=(1, 2))
        squared[differ] += _bures_squared(x_cov[differ], y_cov[differ])
    elif (cov := y_cov if x_cov is None else x_cov) is not None:
        squared += np.einsum("ndd->n", cov).clip(min=0)
    return np.asarray(np.sqrt(squared))


def _bures_squared(first: Floats, second: Floats) -> Floats:
    """tr(P1 + P2 - 2 (P2^(1/2) P1 P2^(1/2))^(1/2)), as a sum of squares.

    It equals the least |P1^(1/2) - P2^(1/2) U|^2 over orthogonal U, a Procrustes problem.
    The trace form loses half the digits when the two covariances are close.
    """
    a, b = _root(first), _root(second)
    left, _, right = np.linalg.svd(b @ a)
    return np.asarray(np.square(a - b @ left @ right).sum(axis=(1, 2)))


def _root(cov: Floats) -> Floats:
    values, vectors = np.linalg.eigh((cov + cov.swapaxes(1, 2)) / 2)
    scaled = vectors * np.sqrt(values.clip(min=0))[:, None, :]
    return np.asarray(scaled @ vectors.swapaxes(1, 2))
