"""The mean, covariance and existence of each kind of Stone Soup state, told by its attributes."""

from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import block_diag

from ptgospa_cvx.support.arrays import Floats


class Density(NamedTuple):
    """One state. `weight` is that of a Gaussian component, or the sum of a mixture's."""

    mean: Floats
    cov: Floats | None
    existence: float | None
    weight: float | None
    categorical: list[bool]


def density(state: Any) -> Density:
    """A state's density, or a `ValueError` that says why it has none."""
    if hasattr(state, "sub_states"):
        return _joint([density(part) for part in state.sub_states])
    weight = _weight(state)
    if getattr(state, "state_vector", None) is None:
        raise ValueError(f"this {type(state).__name__} has no state vector")
    vector, matrix = _moments(state)
    mean = np.asarray(vector, dtype=float).ravel()
    cov = None if matrix is None else np.atleast_2d(np.asarray(matrix, dtype=float))
    if cov is not None and cov.shape != (len(mean), len(mean)):
        raise ValueError(f"the covariance has shape {cov.shape}, for {len(mean)} elements")
    given = getattr(state, "existence_probability", None)
    existence = None if given is None else float(given)
    return Density(mean, cov, existence, weight, [hasattr(state, "categories")] * len(mean))


def wrapping(state: Any) -> list[bool]:
    """Which elements are of a type of angle that goes all the way round."""
    if hasattr(state, "sub_states"):
        return [flag for part in state.sub_states for flag in wrapping(part)]
    kinds = ({kind.__name__ for kind in type(each).__mro__} for each in state.state_vector[:, 0])
    return [bool(names & {"Bearing", "Azimuth", "EclipticLongitude"}) for names in kinds]


def _weight(state: Any) -> float | None:
    if hasattr(state, "components"):
        if not (total := sum(float(each.weight) for each in state.components)):
            raise ValueError("the mixture has no component with a weight above 0")
        return total
    # Particles have a weight each, which shapes the density and says nothing of existence.
    weight = getattr(state, "weight", None)
    return float(weight) if weight is not None and np.ndim(weight) == 0 else None


def _moments(state: Any) -> tuple[Any, Any]:
    vectors = state.state_vector
    if hasattr(state, "precision"):
        if not np.isfinite(precision := np.asarray(state.precision, float)).all():
            raise ValueError("the precision matrix holds NaN or infinity")
        scale = np.sqrt(np.abs(precision.diagonal()))
        if not scale.all() or np.linalg.cond(precision / np.outer(scale, scale)) > 1e14:
            raise ValueError(
                "the precision matrix is singular, as in a flat prior, so the state has no mean "
                "or covariance; leave this state out of its track"
            )
    elif hasattr(state, "grid_delta"):
        # Its own moments hold only if the masses are densities that integrate to 1.
        return _cloud(vectors, state.weight)
    elif hasattr(state, "kernel_covar"):
        # The default kernel matrix gives moments about the origin, not about the mean.
        if np.array_equal(state.kernel_covar, np.identity(len(state)) / len(state)):
            return _cloud(vectors, state.weight)
        if state.weight is None:
            return _cloud(vectors, None)[0], state.covar
    elif hasattr(state, "log_weight") and state.log_weight is None:
        mean, cov = _cloud(vectors, None)
        return mean, cov if state.fixed_covar is None else state.fixed_covar
    elif getattr(state, "num_vectors", None) == 1:
        return vectors, None
    return getattr(state, "mean", vectors), getattr(state, "covar", None)


def _cloud(vectors: Any, weights: Any) -> tuple[Any, Any]:
    """The moments of weighted columns. Stone Soup's arrays average angles round the circle."""
    share = np.ones(vectors.shape[1]) if weights is None else np.asarray(weights, float).ravel()
    if not share.sum() > 0:
        raise ValueError("the weights do not add up to more than 0")
    mean = np.average(vectors, axis=1, weights=share).reshape(-1, 1)
    offset = np.asarray(vectors - mean, dtype=float)
    return mean, offset * share @ offset.T / share.sum()


def _joint(parts: list[Density]) -> Density:
    """Independent parts as one state."""

    def least(values: list[float | None]) -> float | None:
        return min((each for each in values if each is not None), default=None)

    covs = [np.zeros((len(p.mean),) * 2) if p.cov is None else p.cov for p in parts]
    return Density(
        np.concatenate([part.mean for part in parts]),
        None if all(part.cov is None for part in parts) else block_diag(*covs),
        least([part.existence for part in parts]),
        least([part.weight for part in parts]),
        [flag for part in parts for flag in part.categorical],
    )
