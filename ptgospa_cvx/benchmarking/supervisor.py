"""The process that starts each run, and kills it at its hard limit.

It imports CVXPY once and never solves, so it has no solver threads and is safe to fork.
"""

import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import time
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from ptgospa_cvx.benchmarking.measure import Figures, Job, Stage, measure, warm_up_instance
from ptgospa_cvx.support import memory
from ptgospa_cvx.support.child import describe_exit

_LOADING = Stage("loading", limit=300.0)
_POLL_SECONDS = 0.2
_PR_SET_PDEATHSIG = 1
# Read before the first job comes. If the caller dies, the supervisor gets another parent.
_CALLER = os.getppid()


def prepare() -> None:
    """Make this process a supervisor."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Or a solver's log would hide its last error.
    _import_everything()


def _import_everything() -> None:
    """State one program, since CVXPY leaves some of its imports until then."""
    import cvxpy as cp

    import ptgospa_cvx.metrics.trajectory_metrics  # noqa: F401
    from ptgospa_cvx.modelling.formulate import formulate

    tiny: Any = warm_up_instance()
    model = formulate(tiny.truth, tiny.estimate, **tiny.keywords, formulation="full")
    model.problem.get_problem_data(cp.HIGHS)
    gc.freeze()  # Or a run's collections would walk, and so copy, all that was imported.


def supervise(job: Job, start_method: str) -> Figures:
    """The figures of one run, in a process of its own."""
    context: Any = multiprocessing.get_context(start_method)
    reader, writer = context.Pipe(duplex=False)
    process = context.Process(target=_run, args=(job, writer))
    with reader:
        try:
            with writer:
                process.start()
            return _watch(process, reader)
        finally:
            _kill(process)


def _run(job: Job, writer: Connection) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if sys.platform != "win32":
        os.setpgid(0, 0)  # A group of its own takes in any program that the solver starts.
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    writer.send(measure(job, writer.send))


def _watch(process: Any, reader: Connection) -> Figures:
    """Follow a run from stage to stage, until it answers, dies or overruns."""
    stage, since = _LOADING, time.perf_counter()
    while os.getppid() == _CALLER:
        elapsed = time.perf_counter() - since
        if stage.limit is not None and elapsed > stage.limit:
            used = memory.megabytes(memory.peak(process.pid), stage.baseline)
            cause = f"still going after {stage.limit:g} s"
            return _lost("killed", cause, stage, elapsed) | {"peak_memory_mb": used}
        alive = process.is_alive()
        try:
            message = reader.recv() if reader.poll(_POLL_SECONDS) else None
        except (EOFError, OSError):
            message, alive = None, False
        if isinstance(message, Stage):
            stage, since = message, time.perf_counter()
        elif message is not None:
            return message
        elif not alive:
            elapsed = time.perf_counter() - since
            process.join(1)
            return _lost("crashed", describe_exit(process.exitcode), stage, elapsed)
    sys.exit()


def _lost(status: str, cause: str, stage: Stage, elapsed: float) -> Figures:
    if stage.name == "run":
        return {"status": status, "message": cause, "time": elapsed}
    return {"status": status, "message": f"{cause}, during {stage.name}"}


def _kill(process: Any) -> None:
    if process.pid is None:
        return
    if sys.platform != "win32":
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.join()
