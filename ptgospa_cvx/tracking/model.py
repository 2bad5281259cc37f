"""The multi-object model that the filters assume, and their approximations."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from ptgospa_cvx.limits import MAX_MAGNITUDE
from ptgospa_cvx.models.base import Frozen
from ptgospa_cvx.models.checks import invalid_covariances

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Probability = Annotated[Number, Field(gt=0, le=1)]
Threshold = Annotated[Number, Field(ge=0, lt=1)]
Matrix = tuple[tuple[Number, ...], ...]


class Birth(Frozen):
    """One Gaussian of the Poisson birth intensity: `weight` objects a step, on average."""

    weight: Number = Field(gt=0)
    mean: tuple[Number, ...]
    cov: Matrix


class LinearGaussianModel(Frozen):
    """Point objects with `x' = F x + N(0, Q)`, seen as `z = H x + N(0, R)` among clutter.

    `dims` names a state's coordinates and `measured` a measurement's. Clutter is Poisson, with
    `clutter_rate` points a step, uniform over `area`: a (low, high) for each of `measured`.

    The clutter intensity is the same for a measurement outside `area`, but if most lie outside
    there is a warning. Measurements that the model rules out are an error that names the step.

    Attributes:
        format: The version of a model file, and its only optional key.
        transition: The matrix F.
        process_noise: Q, which may be singular.
        observation: The matrix H.
        measurement_noise: R, which may not be singular.
        survival: The probability of living to the next step, above 0 and at most 1.
        detection: The probability of being detected, likewise.
        birth: The Poisson intensity of each step's new objects.
    """

    format: Literal["ptgospa-model/1"] = "ptgospa-model/1"
    dims: tuple[str, ...] = Field(min_length=1)
    measured: tuple[str, ...] = Field(min_length=1)
    transition: Matrix
    process_noise: Matrix
    observation: Matrix
    measurement_noise: Matrix
    survival: Probability
    detection: Probability
    clutter_rate: Number = Field(ge=0)
    area: tuple[tuple[Number, Number], ...]
    birth: tuple[Birth, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        n, m = len(self.dims), len(self.measured)
        for name, names in (("dims", self.dims), ("measured", self.measured)):
            if len({each.strip().casefold() for each in names} - {""}) < len(names):
                raise ValueError(f"{name} must name each coordinate once, got {list(names)}")
        _check_array("transition", self.transition, (n, n))
        _check_array("observation", self.observation, (m, n))
        _check_array("area", self.area, (m, 2))
        _check_covariance("process_noise", self.process_noise, n)
        _check_covariance("measurement_noise", self.measurement_noise, m)
        for index, birth in enumerate(self.birth):
            _check_array(f"birth.{index}.mean", birth.mean, (n,))
            _check_covariance(f"birth.{index}.cov", birth.cov, n)
        if not is_definite(self.measurement_noise):
            raise ValueError("measurement_noise must be positive definite, but is singular")
        if any(low >= high for low, high in self.area) or not 0 < self.volume < math.inf:
            raise ValueError(f"area must give [low, high] with low < high, got {self.area}")
        return self

    @property
    def volume(self) -> float:
        """The size of `area`."""
        return math.prod(high - low for low, high in self.area)

    @classmethod
    def paper(cls, **changes: Any) -> Self:
        """The model of the PTGOSPA paper's simulation, with any fields replaced."""
        plane = np.eye(2)
        spread = np.diag([150.0, 150.0, 3.0, 3.0]) ** 2
        fields = {
            "dims": ("x", "y", "vx", "vy"),
            "measured": ("x", "y"),
            "transition": np.kron([[1, 1], [0, 1]], plane).tolist(),
            "process_noise": (0.3**2 * np.kron([[1 / 3, 1 / 2], [1 / 2, 1]], plane)).tolist(),
            "observation": np.eye(2, 4).tolist(),
            "measurement_noise": plane.tolist(),
            "survival": 0.98,
            "detection": 0.7,
            "clutter_rate": 30,
            "area": ((-200, 200), (-200, 200)),
            "birth": [{"weight": 0.02, "mean": [0] * 4, "cov": spread.tolist()}],
        }
        return cls.model_validate(fields | changes)


class Pruning(Frozen):
    """What the filters leave out, by default as in the paper. A threshold of 0 prunes nothing.

    With no gate, thresholds of 0 and enough hypotheses, TPMBM gives the exact posterior. Births are
    not gated, and hypotheses are ranked over all their parents together.
    """

    gate: Number | None = Field(default=20.0, gt=0)
    """The largest squared Mahalanobis distance from a track to its measurement; None for any."""
    max_hypotheses: int = Field(default=1000, ge=1, le=1_000_000)
    """Global hypotheses ranked at each step."""
    hypothesis_weight: Threshold = 1e-4
    """TPMBM drops lighter global hypotheses. TPMB merges all that were ranked."""
    existence: Threshold = 1e-5
    """Bernoullis less likely to exist are dropped."""
    poisson_weight: Threshold = 1e-5
    """Lighter Gaussians are dropped from the intensity of undetected objects."""
    alive: Threshold = 1e-5
    """A trajectory less likely to be alive, given that it exists, is taken to have ended."""

    @model_serializer(mode="wrap")
    def _without_unused(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return dict(dump(self))  # A gate of None is no gate, and must not come back as 20.


def is_definite(cov: Any) -> bool:
    """Whether a covariance is safely invertible, whatever the units of its coordinates."""
    variance = np.diag(cov)
    if (variance <= 0).any():
        return False
    deviation = np.sqrt(variance)
    return bool(np.linalg.eigvalsh(cov / np.outer(deviation, deviation))[0] > 1e-10)


def _check_array(name: str, rows: Any, shape: tuple[int, ...]) -> None:
    try:
        array = np.array(rows, dtype=float)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths") from None
    if array.shape != shape:
        raise ValueError(
            f"{name} must have shape {shape} to match dims and measured, got {array.shape}"
        )
    if np.abs(array).max() > MAX_MAGNITUDE:
        raise ValueError(f"{name} has a value beyond {MAX_MAGNITUDE:g}")


def _check_covariance(name: str, rows: Matrix, size: int) -> None:
    _check_array(name, rows, (size, size))
    if invalid_covariances(np.array([rows])).any():
        raise ValueError(f"{name} is not symmetric positive semi-definite")
