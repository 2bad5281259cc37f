"""A sensor's scans, at consecutive steps."""

from collections.abc import Iterable
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, PlainValidator, model_validator

from ptgospa_cvx.limits import MAX_MAGNITUDE
from ptgospa_cvx.models import TimeGrid
from ptgospa_cvx.models.arrays import as_floats
from ptgospa_cvx.models.base import Frozen
from ptgospa_cvx.support.arrays import Floats


def _scans(value: Any) -> tuple[Floats, ...]:
    if not isinstance(value, Iterable):
        raise ValueError("scans must list an array of measurements for each step")
    scans = tuple(as_floats(scan, f"scan {index}") for index, scan in enumerate(value))
    for scan in scans:
        scan.flags.writeable = False
    return scans


class Measurements(Frozen):
    """`scans[i]` has a row for each measurement at step `start + i`, and may be empty."""

    start: int = Field(default=1, ge=-(2**52), le=2**52)
    scans: Annotated[tuple[Floats, ...], PlainValidator(_scans)]
    grid: TimeGrid | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for step, scan in enumerate(self.scans, self.start):
            if scan.size and scan.ndim != 2:
                raise ValueError(
                    f"step {step}: a scan must have shape (measurements, dimension), "
                    f"got {scan.shape}; one measurement is written [[x, y]]"
                )
            if not (np.abs(scan) <= MAX_MAGNITUDE).all():
                raise ValueError(f"step {step}: a measurement is NaN or beyond {MAX_MAGNITUDE:g}")
        return self

    @property
    def steps(self) -> range:
        """The steps of the scans."""
        return range(self.start, self.start + len(self.scans))

    def _content(self) -> tuple[Any, ...]:
        return self.start, self.grid, [scan.tolist() for scan in self.scans]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Measurements) and self._content() == other._content()

    def __repr__(self) -> str:
        count = sum(len(scan) for scan in self.scans)
        return f"Measurements({count} in {len(self.scans)} scans from step {self.start})"
