"""Kalman prediction, update and smoothing, on stacks of Gaussians."""

from dataclasses import dataclass

import numpy as np

from ptgospa_cvx.support.arrays import Floats, Rows
from ptgospa_cvx.tracking.model import LinearGaussianModel, is_definite


def transposed(matrices: Floats) -> Floats:
    # NumPy multiplies small stacked matrices several times faster when they are contiguous.
    return np.ascontiguousarray(matrices.swapaxes(-1, -2))


def symmetric(matrices: Floats) -> Floats:
    return (matrices + matrices.swapaxes(-1, -2)) / 2


def outer(vectors: Floats) -> Floats:
    return np.einsum("ni,nj->nij", vectors, vectors)


def apply(matrices: Floats, vectors: Floats) -> Floats:
    return np.einsum("nij,nj->ni", matrices, vectors)


def square_root(cov: object) -> Floats:
    """A factor `L` with `L L' = cov`; what rounding left indefinite is taken as singular."""
    matrix = symmetric(np.array(cov, dtype=float))
    deviation = np.sqrt(np.abs(np.diag(matrix)))
    scale = np.where(deviation > 0, deviation, 1)
    values, vectors = np.linalg.eigh(matrix / np.outer(scale, scale))
    return deviation[:, None] * (vectors * np.sqrt(values.clip(0))) @ vectors.T


def covariance(rows: object) -> Floats:
    """A model's covariance as an array that is symmetric and semi-definite."""
    factor = square_root(rows)
    return factor @ factor.T


@dataclass
class Innovation(Rows):
    """What each Gaussian expects of a measurement, and its update by one."""

    expected: Floats
    whitener: Floats
    log_scale: Floats
    gain: Floats
    cov: Floats

    def distances(self, scan: Floats) -> Floats:
        """Squared Mahalanobis distances: a row for each Gaussian, a column a measurement."""
        squares = np.zeros((len(self), len(scan)))
        for row in self.whitener.swapaxes(0, 1):
            residual = row @ scan.T
            residual -= np.einsum("ni,ni->n", row, self.expected)[:, None]
            squares += np.square(residual, out=residual)
        return squares

    def densities(self, distances: Floats) -> Floats:
        """The density of each measurement under each Gaussian."""
        return np.exp(self.log_scale[:, None] - distances / 2)


class Kalman:
    """The single-object part of a model."""

    def __init__(self, model: LinearGaussianModel) -> None:
        self.F, self.Q = np.array(model.transition), covariance(model.process_noise)
        self.H, self.R = np.array(model.observation), covariance(model.measurement_noise)
        self._noisy = is_definite(self.Q)

    def predict(self, mean: Floats, cov: Floats) -> tuple[Floats, Floats]:
        """The moments one step later."""
        return mean @ self.F.T, symmetric(self.F @ cov @ transposed(self.F)) + self.Q

    def innovation(self, mean: Floats, cov: Floats) -> Innovation:
        """Everything in an update that does not depend on the measurement."""
        cross = cov @ transposed(self.H)
        factor = np.linalg.cholesky(self.H @ cross + self.R)
        whitener = np.linalg.inv(factor)
        diagonal = np.diagonal(factor, axis1=1, axis2=2)
        log_scale = -np.log(np.sqrt(2 * np.pi) * diagonal).sum(axis=1)
        gain = cross @ transposed(whitener) @ whitener
        # Joseph's form stays semi-definite under the very wide priors that births have.
        kept = np.eye(len(self.F)) - gain @ self.H
        updated = kept @ cov @ transposed(kept) + gain @ self.R @ transposed(gain)
        return Innovation(mean @ self.H.T, whitener, log_scale, gain, symmetric(updated))

    def backward(self, mean: Floats, cov: Floats) -> tuple[Floats, Floats, Floats]:
        """The Rauch-Tung-Striebel kernel: given the next state `y`, `x ~ N(G y + b, D)`."""
        predicted_mean, predicted = self.predict(mean, cov)
        if self._noisy:
            gain = transposed(np.linalg.solve(predicted, self.F @ cov))
        else:
            gain = cov @ self.F.T @ _generalised_inverse(predicted)
        kept = np.eye(len(self.F)) - gain @ self.F
        spread = kept @ cov @ transposed(kept) + gain @ self.Q @ transposed(gain)
        return gain, mean - apply(gain, predicted_mean), spread


def _generalised_inverse(cov: Floats) -> Floats:
    variance = np.diagonal(cov, axis1=1, axis2=2)
    scale = outer(np.sqrt(np.where(variance > 0, variance, 1)))
    return np.linalg.pinv(cov / scale, rcond=1e-14, hermitian=True) / scale
