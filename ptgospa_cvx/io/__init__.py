"""Reading and writing sets of trajectories.

Names load on first use, so that `io.options` comes without pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ptgospa_cvx.io.load.formats.arrays import from_arrays
    from ptgospa_cvx.io.options import ReadOptions
    from ptgospa_cvx.io.reading import read, read_pair
    from ptgospa_cvx.io.reading.stonesoup import from_stonesoup
    from ptgospa_cvx.io.saving.frames import to_frame
    from ptgospa_cvx.io.saving.writing import write

_HOMES = {
    "ReadOptions": "options",
    "from_arrays": "load.formats.arrays",
    "from_stonesoup": "reading.stonesoup",
    "read": "reading",
    "read_pair": "reading",
    "to_frame": "saving.frames",
    "write": "saving.writing",
}

__all__ = ["ReadOptions", "from_arrays", "from_stonesoup", "read", "read_pair", "to_frame", "write"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
