"""MATLAB files, up to version 7.3, that hold a struct of `xState`, `tVec` and `iVec`."""

import io
import warnings
from typing import Any

import numpy as np

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io.formats.arrays import from_arrays
from ptgospa_cvx.io.formats.matlab_check import check_level5
from ptgospa_cvx.limits import MAX_VALUES
from ptgospa_cvx.models import TrajectorySet

_FIELDS = ("xState", "tVec", "iVec")
_HDF5 = b"\x89HDF\r\n\x1a\n"
_LOOSE = "(the three arrays)"


def matches(content: bytes) -> bool:
    """Whether some bytes start as a MATLAB file does."""
    return content.startswith(b"MATLAB") and content[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM")


def loads(content: bytes, name: str, variable: str | None) -> TrajectorySet:
    """The set in a struct, which needs no name if it is the only one."""
    try:
        load = _load_hdf5 if content[512:520] == _HDF5 else _load_level5
        return from_arrays(*load(content, variable))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except Exception as error:
        # On a damaged file, SciPy and h5py raise errors of nearly every kind.
        raise InputError(f"{name}: this is no MATLAB file, or a damaged one ({error})") from None


def _choose(top: dict[str, Any], structs: dict[str, Any], variable: str | None) -> Any:
    found = {name: each for name, each in structs.items() if all(f in each for f in _FIELDS)}
    if all(field in top for field in _FIELDS):
        found[_LOOSE] = top
    if variable in found or (variable is None and len(found) == 1):
        return found[variable or next(iter(found))]
    if not found:
        listed = ", ".join(name for name in top if name[0] not in "_#") or "none"
        raise InputError(f"no struct has xState, tVec and iVec; the variables are: {listed}")
    cause = "there are several sets" if variable is None else f"there is no set {variable!r}"
    raise InputError(
        f"{cause}; choose among {', '.join(found)} with variable=, "
        "or --truth-variable and --estimate-variable"
    )


def _load_level5(content: bytes, variable: str | None) -> list[Any]:
    from scipy.io import loadmat

    check_level5(content)
    with warnings.catch_warnings(action="ignore"):
        top = loadmat(io.BytesIO(content))
    records = {name: each for name, each in top.items() if isinstance(each, np.ndarray)}
    structs = {
        name: {field: each[field] for field in each.dtype.names or ()}
        for name, each in records.items()
    }
    chosen = _choose(top, structs, variable)
    if chosen is top:
        return [top[field] for field in _FIELDS]
    if chosen["xState"].size != 1:
        raise InputError(f"the struct is an array of {chosen['xState'].size} sets; save just one")
    return [chosen[field].item() for field in _FIELDS]


def _load_hdf5(content: bytes, variable: str | None) -> list[Any]:
    import h5py

    def members(group: Any) -> dict[str, Any]:
        # A link may lead to another file.
        own = (key for key in group if isinstance(group.get(key, getlink=True), h5py.HardLink))
        return {key: group[key] for key in own}

    with h5py.File(io.BytesIO(content), "r") as file:
        top = members(file)
        structs = {key: members(each) for key, each in top.items() if isinstance(each, h5py.Group)}
        chosen = _choose(top, structs, variable)
        return [_array(chosen[field], field) for field in _FIELDS]


def _array(dataset: Any, field: str) -> Any:
    if dataset.dtype.kind not in "fiu" or dataset.external or dataset.is_virtual:
        raise InputError(f"{field} must be one array of numbers, held in the file itself")
    if dataset.size > MAX_VALUES:
        raise InputError(f"{dataset.size:,} numbers in {field} is past the limit of {MAX_VALUES:,}")
    # An empty array is stored as its shape, and any other with its axes reversed.
    return np.zeros((0, 0)) if dataset.attrs.get("MATLAB_empty") else dataset[()].T
