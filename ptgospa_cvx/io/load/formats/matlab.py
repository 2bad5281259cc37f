"""MATLAB files, up to version 7.3: which struct to read, and its fields as arrays.

A struct has the layout of the T-GOSPA code (`arrays.py`) or of Vo's toolbox (`matlab_rfs.py`).
"""

import io
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ptgospa_cvx import findings
from ptgospa_cvx.errors import InputError, report
from ptgospa_cvx.io.load import parts
from ptgospa_cvx.io.load.formats import matlab_rfs
from ptgospa_cvx.io.load.formats.arrays import from_arrays
from ptgospa_cvx.io.load.formats.matlab_check import check_level5
from ptgospa_cvx.limits import MAX_STEPS, MAX_VALUES
from ptgospa_cvx.models import TrajectorySet

Struct = Mapping[str, Any]

_FIELDS = ("xState", "tVec", "iVec")
_HDF5 = b"\x89HDF\r\n\x1a\n"
_LOOSE = "(the loose arrays)"
_TRUTH = ("truth", "gt", "groundtruth", "ground_truth")

BY_ROLE = findings.note(
    "variable-by-role",
    "the variable {chosen} is the {role}",
    "A MATLAB file holds `truth` and one other set, so it serves as both sides.",
)


def matches(content: bytes) -> bool:
    """Whether some bytes start as a MATLAB file does."""
    return content.startswith(b"MATLAB") and content[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM")


def loads(
    content: bytes, name: str, variable: str | None, role: str | None = None
) -> TrajectorySet:
    """The set in a struct, which needs no name if it is the only one or its `role` tells."""

    def build(top: Struct, structs: dict[str, Struct], value: Callable[..., Any]) -> TrajectorySet:
        found = {key: each for key, each in {**structs, _LOOSE: top}.items() if _is_set(each)}
        if not found:
            listed = ", ".join(key for key in top if key[0] not in "_#") or "none"
            raise InputError(
                "no struct has xState, tVec and iVec, or a cell array X beside N, L or track_list; "
                f"the variables are: {listed}"
            )
        key = _choose(found, name, variable, role)
        if _has_arrays(struct := found[key]):
            return from_arrays(*(value(struct[field], field) for field in _FIELDS))
        fields = {each: value(struct[each], each) for each in matlab_rfs.FIELDS if each in struct}
        return matlab_rfs.from_cells(fields, name, "" if key == _LOOSE else f"{key}.")

    try:
        return (_load_hdf5 if content[512:520] == _HDF5 else _load_level5)(content, build)
    except InputError as error:
        if str(error).startswith(f"{name}: "):
            raise
        raise InputError(f"{name}: {error}") from None
    except (MemoryError, Warning):
        raise
    except Exception as error:
        # On a damaged file, SciPy and h5py raise errors of nearly every kind.
        raise InputError(f"{name}: this is no MATLAB file, or a damaged one ({error})") from None


def _has_arrays(struct: Struct) -> bool:
    return all(field in struct for field in _FIELDS)


def _is_set(struct: Struct) -> bool:
    is_cell = getattr(struct.get("X"), "dtype", None) == np.dtype(object)
    return _has_arrays(struct) or (is_cell and any(f in struct for f in ("N", *matlab_rfs.LABELS)))


def _choose(found: dict[str, Struct], name: str, variable: str | None, role: str | None) -> str:
    if variable in found or (variable is None and len(found) == 1):
        return variable or next(iter(found))
    if variable is None:
        truths = [key for key in found if key.lower() in _TRUTH]
        fitting = truths if role == "truth" else [key for key in found if key not in truths]
        if len(arrays := [key for key in found if _has_arrays(found[key])]) == 1:
            others = [key for key in found if key not in arrays]
            parts.pass_over(name, "set", arrays[0], "as it has T-GOSPA's arrays, unlike", others)
            return arrays[0]
        if role and truths and len(fitting) == 1:
            report(BY_ROLE(name, chosen=fitting[0], role=role))
            return fitting[0]
    raise parts.undecided(name, "set", variable, found)


class _Field:
    """A field of a level 5 struct, which SciPy gives once for each struct of an array."""

    def __init__(self, values: Any) -> None:
        self.values = values
        self.dtype = getattr(values.flat[0], "dtype", None) if values.size else None


def _load_level5(content: bytes, build: Callable[..., TrajectorySet]) -> TrajectorySet:
    from scipy.io import loadmat

    def value(field: Any, _: str) -> Any:
        if not isinstance(field, _Field):
            return field
        if field.values.size != 1:
            raise InputError(f"the struct is an array of {field.values.size} sets; save just one")
        return field.values.item()

    check_level5(content)
    with warnings.catch_warnings(action="ignore"):
        top = loadmat(io.BytesIO(content))
    records = {name: each for name, each in top.items() if isinstance(each, np.ndarray)}
    structs = {
        name: {field: _Field(each[field]) for field in each.dtype.names or ()}
        for name, each in records.items()
    }
    return build(top, structs, value)


def _load_hdf5(content: bytes, build: Callable[..., TrajectorySet]) -> TrajectorySet:
    import h5py

    def members(group: Any) -> dict[str, Any]:
        # A link may lead to another file, and #refs# holds the cells' content under any letter.
        own = (key for key in group if isinstance(group.get(key, getlink=True), h5py.HardLink))
        return {key: group[key] for key in own if not key.startswith("#")}

    with h5py.File(io.BytesIO(content), "r") as file:
        top = members(file)
        structs = {key: members(each) for key, each in top.items() if isinstance(each, h5py.Group)}
        return build(top, structs, _Datasets().value)


class _Datasets:
    """Loads arrays and cell arrays, within one limit for them all."""

    def __init__(self) -> None:
        self.numbers = self.cells = 0

    def value(self, dataset: Any, field: str, depth: int = 0) -> Any:
        """An array as MATLAB shapes it; a cell array is one of objects."""
        kinds = "fiu" if depth > 1 or field in _FIELDS else "fiuO"
        is_array = hasattr(dataset, "dtype") and dataset.dtype.kind in kinds
        if not is_array or dataset.external or dataset.is_virtual:
            raise InputError(f"{field} must be one array of numbers, held in the file itself")
        is_cell = dataset.dtype.kind == "O"
        self.numbers += dataset.size
        self.cells += dataset.size * is_cell
        for count, limit in (self.numbers, MAX_VALUES), (self.cells, MAX_STEPS):
            if count > limit:
                raise InputError(f"{count:,} values in {field} is past the limit of {limit:,}")
        # An empty array is stored as its shape, and any other with its axes reversed.
        if dataset.attrs.get("MATLAB_empty"):
            return np.zeros((0, 0))
        values = dataset[()].T
        if is_cell:
            for index in np.ndindex(values.shape):
                values[index] = self.value(dataset.file[values[index]], field, depth + 1)
        return values
