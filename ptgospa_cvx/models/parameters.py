"""The parameters that decide a metric's value."""

import math
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, FiniteFloat, field_serializer, model_validator

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.limits import MAX_MAGNITUDE
from ptgospa_cvx.models.base import Frozen
from ptgospa_cvx.models.distances import Distances
from ptgospa_cvx.support.arrays import Floats

OVERLAPS = {"iou": "box", "iou-bev": "cuboid", "iou-3d": "cuboid"}
"""The bases that are one minus an overlap, with the field of a trajectory that each compares."""

BASES = ("wasserstein", "minkowski", *OVERLAPS)


def _base(value: Any) -> Any:
    if isinstance(value, str) and value.lower() in BASES:
        return value.lower()
    if callable(value) or isinstance(value, Distances):
        return value
    raise ValueError(
        f"base must be {', '.join(BASES)}, a Distances or a function, got {value!r:.60}"
    )


def _listed(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def _periods(value: Any) -> dict[int | str, Any] | None:
    """Periods by name or index, from a mapping or from text such as `bearing=360,2=6.28`."""
    entries = None
    if isinstance(value, str) and all("=" in entry for entry in value.split(",")):
        entries = [[part.strip() for part in each.rsplit("=", 1)] for each in value.split(",")]
    elif isinstance(value, Mapping | None):
        entries = [list(entry) for entry in (value or {}).items()]
    if entries is None:
        raise ValueError(
            "periodic must give a period for each coordinate that wraps, as in bearing=360 or "
            f"{{'bearing': 360}}; got {value!r:.60}"
        )
    # JSON and the command line write an index as text.
    periods = {int(key) if str(key).isdecimal() else key: period for key, period in entries}
    if len(periods) < len(entries):
        raise ValueError("periodic must list each coordinate once")
    return periods or None


Positive = Annotated[FiniteFloat, Field(gt=0)]
Weights = Annotated[tuple[Positive, ...], BeforeValidator(_listed)]
Period = Annotated[FiniteFloat, Field(gt=0, le=MAX_MAGNITUDE)]
Periods = Mapping[Any, float] | str
BaseName = Literal["wasserstein", "minkowski", "iou", "iou-bev", "iou-3d"]
Base = BaseName | Distances | Callable[..., Any]


class Parameters(Frozen):
    """Cut-off `c`, order `p`, switch cost `gamma`, and the options that vary the metric."""

    c: Positive
    p: FiniteFloat = Field(default=2.0, ge=1)
    gamma: Positive
    rho: FiniteFloat = Field(default=0.5, gt=0, lt=1)
    base: Annotated[Base, BeforeValidator(_base)] = "wasserstein"
    norm: float | None = Field(default=None, ge=1)
    dims: Annotated[tuple[int | str, ...], BeforeValidator(_listed)] | None = None
    dim_scales: Weights | None = None
    time_weights: Weights | None = None
    switch_weights: Weights | None = None
    forgetting: FiniteFloat | None = Field(default=None, gt=0, le=1)
    periodic: Annotated[dict[int | str, Period] | None, BeforeValidator(_periods)] = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, length in (("c", self.c), ("gamma", self.gamma)):
            digits = abs(math.log10(length))
            if digits > math.log10(MAX_MAGNITUDE) or digits * self.p > 250:
                raise ValueError(
                    f"{name}^p = {length:g}^{self.p:g} is out of floating-point range; "
                    "change the unit of length or lower p"
                )
            for field in ("time_weights", "switch_weights"):
                weights = getattr(self, field) or (1.0,)
                if abs(math.log10(length) * self.p + math.log10(max(weights))) > 280:
                    raise ValueError(f"{field} times {name}^p is out of floating-point range")
        if self.norm is not None and self.base != "minkowski":
            raise ValueError('norm is the order of base="minkowski"; other bases have none')
        if not self.by_coordinates:
            named = f'base="{self._name_base(self.base)}"'
            if self.dim_scales is not None:
                raise ValueError(f"dim_scales does not apply to {named}")
            if self.dims is not None and self.base != "iou":
                raise ValueError(f"dims does not apply to {named}, which compares no coordinates")
        if self.periodic and self.base not in ("wasserstein", "minkowski"):
            raise ValueError(
                "periodic applies to the Wasserstein and Minkowski bases: an overlap needs "
                "no period, and a distance of your own must do its own wrapping"
            )
        weighted = self.time_weights is not None or self.switch_weights is not None
        if self.forgetting is not None and weighted:
            raise ValueError("forgetting sets time_weights and switch_weights; give it or them")
        return self

    @property
    def shape(self) -> str | None:
        """What an overlap compares, "box" or "cuboid"; None for any other base."""
        return OVERLAPS.get(self.base) if isinstance(self.base, str) else None

    @property
    def by_coordinates(self) -> bool:
        """Whether the base metric compares the states' means."""
        return not (self.shape or isinstance(self.base, Distances))

    @field_serializer("base", when_used="json")
    def _name_base(self, base: Base) -> str:
        if isinstance(base, Distances):
            return "distances"
        return base if isinstance(base, str) else f"function {getattr(base, '__name__', base)}"

    @field_serializer("norm", when_used="json")
    def _spell_infinity(self, norm: float | None) -> float | str | None:
        return "inf" if norm == math.inf else norm

    def weights(self, steps: range) -> tuple[Floats, Floats]:
        """A weight for each step, and one for each change from a step to the next."""
        count = len(steps)
        if self.forgetting is not None:
            age = np.arange(count - 1, -1, -1)
            weights = np.maximum(self.forgetting**age, np.finfo(float).tiny)
            return weights, weights[1:]

        def given(name: str, length: int, what: str) -> Floats:
            values = getattr(self, name)
            if values is not None and len(values) != length:
                span = f"from step {steps[0]} to {steps[-1]}" if steps else "of two empty sets"
                raise InputError(
                    f"{name} has {len(values)} entries and needs {length}: "
                    f"one for each {what} {span}"
                )
            return np.ones(length) if values is None else np.array(values, dtype=float)

        return (
            given("time_weights", count, "step"),
            given("switch_weights", max(count - 1, 0), "change of step"),
        )

    def __hash__(self) -> int:
        return hash((self.c, self.p, self.gamma, self.rho))

    def __repr__(self) -> str:
        shown = {"c": self.c, "p": self.p, **self.model_dump(mode="json", exclude_defaults=True)}
        for name in ("time_weights", "switch_weights"):
            if name in shown:
                shown[name] = f"<{len(shown[name])} weights>"
        return f"Parameters({', '.join(f'{name}={value}' for name, value in shown.items())})"


def periods_by_coordinate(periodic: Periods | None) -> dict[int | str, float]:
    """The keyword `periodic`, checked as in `Parameters`."""
    with as_input_error():
        return Parameters.model_validate({"c": 1, "gamma": 1, "periodic": periodic}).periodic or {}
