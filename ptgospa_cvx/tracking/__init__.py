"""The trajectory PMBM and PMB filters, on linear Gaussian models."""

from ptgospa_cvx.tracking.measurements import Measurements
from ptgospa_cvx.tracking.model import Birth, LinearGaussianModel, Pruning
from ptgospa_cvx.tracking.posterior import Posterior
from ptgospa_cvx.tracking.run import posteriors, track

__all__ = [
    "Birth",
    "LinearGaussianModel",
    "Measurements",
    "Posterior",
    "Pruning",
    "posteriors",
    "track",
]
