"""Reading and writing sets of trajectories.

Names load on first use, so that `ReadOptions` comes without the reader.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ptgospa_cvx.io.load.formats.arrays import from_arrays
    from ptgospa_cvx.io.reading import read, read_pair
    from ptgospa_cvx.io.reading.stonesoup import from_stonesoup
    from ptgospa_cvx.io.saving.frames import to_frame
    from ptgospa_cvx.io.saving.writing import write
    from ptgospa_cvx.read_options import ReadOptions

_HOMES = {
    "ReadOptions": "read_options",
    "from_arrays": "io.load.formats.arrays",
    "from_stonesoup": "io.reading.stonesoup",
    "read": "io.reading",
    "read_pair": "io.reading",
    "to_frame": "io.saving.frames",
    "write": "io.saving.writing",
}

__all__ = ["ReadOptions", "from_arrays", "from_stonesoup", "read", "read_pair", "to_frame", "write"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"ptgospa_cvx.{_HOMES[name]}"), name)
