"""NumPy arrays as Pydantic fields: read-only, with `null` for a hole."""

from typing import Annotated, Any

import numpy as np
from pydantic import PlainSerializer, PlainValidator, ValidationInfo, WithJsonSchema

from ptgospa_cvx.support.arrays import Floats, Mask


def as_floats(value: Any, name: str) -> Floats:
    """A new float array from an array or nested lists. Text is refused, not parsed."""
    try:
        array = np.array(np.ma.filled(value * 1.0, np.nan) if np.ma.isMA(value) else value)
    except ValueError:
        raise ValueError(f"{name} has entries of different lengths") from None
    if array.dtype.kind not in "fiu":
        raise ValueError(f"{name} must hold numbers only")
    return array.astype(np.float64, copy=False)


def along_steps(flags: Mask) -> Mask:
    """Flags with one row for each step, whatever the shape of a step's entry."""
    return flags.reshape(len(flags), flags[:1].size)


def holes(array: Floats) -> Mask:
    """At which steps an array holds nothing but NaN."""
    return np.asarray(along_steps(np.isnan(array)).all(axis=1))


def _from_steps(value: Any, rank: int, name: str) -> Floats:
    if isinstance(value, list | tuple) and any(entry is None for entry in value):
        given = np.array([entry is not None for entry in value])
        entries = as_floats([entry for entry in value if entry is not None], name)
        shape = entries.shape[1:] if given.any() else (0,) * (rank - 1)
        array = np.full((len(value), *shape), np.nan)
        array[given] = entries.reshape(len(entries), *shape)
    else:
        array = as_floats(value, name)
    array.flags.writeable = False
    return array


def _to_steps(array: Floats) -> list[Any]:
    entries = zip(holes(array), array.tolist(), strict=True)
    return [None if hole else entry for hole, entry in entries]


def _field(rank: int) -> Any:
    def validate(value: Any, info: ValidationInfo) -> Floats:
        return _from_steps(value, rank, f"trajectory {info.data.get('id')!r}: {info.field_name}")

    return PlainValidator(validate)


def _schema(rank: int) -> WithJsonSchema:
    entry: dict[str, Any] = {"type": "number"}
    for _ in range(rank - 1):
        entry = {"type": "array", "items": entry}
    return WithJsonSchema({"type": "array", "items": {"anyOf": [entry, {"type": "null"}]}})


StepScalars = Annotated[Floats, _field(1), PlainSerializer(_to_steps), _schema(1)]
StepVectors = Annotated[Floats, _field(2), PlainSerializer(_to_steps), _schema(2)]
StepMatrices = Annotated[Floats, _field(3), PlainSerializer(_to_steps), _schema(3)]
