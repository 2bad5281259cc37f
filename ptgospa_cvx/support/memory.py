"""The peak memory of a stretch of work in this process."""

import ctypes
import gc
import sys
from contextlib import suppress
from pathlib import Path


def reset_peak() -> int | None:
    """Forget earlier peaks where the system allows it, and give the bytes to measure from."""
    gc.collect()
    if sys.platform == "linux":
        # Freed memory that the allocator kept would be used again without being counted.
        with suppress(AttributeError):
            ctypes.CDLL(None).malloc_trim(0)
        with suppress(OSError):
            Path("/proc/self/clear_refs").write_text("5")
    return peak()


def peak(pid: int | None = None) -> int | None:
    """The most resident bytes of this process, or on Linux of another; None if unknown."""
    with suppress(OSError, IndexError):
        status = Path(f"/proc/{pid or 'self'}/status").read_text()
        return 1024 * int(status.split("VmHWM:")[1].split()[0])
    if pid is not None or sys.platform == "win32":
        return None
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def megabytes(highest: int | None, baseline: int | None) -> float | None:
    """How far a peak lies above its baseline."""
    return None if highest is None or baseline is None else max(highest - baseline, 0) / 1e6
