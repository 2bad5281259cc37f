"""Sending runs to processes of their own.

What a script or notebook defines travels by value, through cloudpickle.
"""

import os
import pickle
import sys
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from types import ModuleType

import cloudpickle

from ptgospa_cvx.benchmarking.measure import Figures, Job
from ptgospa_cvx.benchmarking.supervisor import prepare, supervise
from ptgospa_cvx.errors import InputError, SolverError
from ptgospa_cvx.support.child import Child
from ptgospa_cvx.support.signals import wait_for_own_signal

START_METHOD = "fork" if sys.platform == "linux" else "spawn"
"""Elsewhere, system libraries do not survive a fork, and each run imports CVXPY anew."""

# For the libraries under a solver, which its own options do not reach.
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "RAYON")}


class Runner:
    """Runs jobs one at a time. `close` ends every process that it started."""

    def __init__(self) -> None:
        self._supervisor: Child | None = None
        self._resources = ExitStack()

    def run(self, job: Job) -> Figures:
        """The figures of one run, however it ends."""
        supervisor = self._supervisor = self._supervisor or self._start()
        since = self._log.seek(0, os.SEEK_END)
        try:
            figures = supervisor.call(supervise, job, START_METHOD)
        except Exception as error:  # The next run gets a new supervisor.
            message = f"{error}{self._last_words(since)}"
            self.close()
            return {"status": "crashed", "message": message}
        if figures["status"] == "crashed":
            wait_for_own_signal()
            figures["message"] += self._last_words(since)
        return figures

    def close(self) -> None:
        """End the supervisor, which first kills the run that is under way."""
        self._supervisor = None
        self._resources.close()

    def _start(self) -> Child:
        self._log = self._resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        # In a session of its own, since Ctrl-C is for the caller, which ends the rest in order.
        supervisor = Child(stderr=self._log, start_new_session=True, env=_ONE_THREAD | os.environ)
        self._resources.callback(supervisor.close)
        try:
            supervisor.call(prepare)
        except Exception as error:
            cause = f"{error}{self._last_words(0)}"
            raise SolverError(f"could not start a process for the runs: {cause}") from None
        return supervisor

    def _last_words(self, since: int) -> str:
        """The last line that was written to standard error after this offset."""
        self._log.seek(max(since, self._log.seek(0, os.SEEK_END) - 300))
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        return f": {lines[-1].strip()}" if lines else ""


def pack(value: object, what: str, *, code: Iterable[object] = ()) -> bytes:
    """A pickle for another process. `code` lists the user's own classes and functions in it."""
    modules = {sys.modules.get(getattr(each, "__module__", "")) for each in code}
    with ExitStack() as registered:
        for module in modules:
            if module is not None and not _importable(module):
                cloudpickle.register_pickle_by_value(module)
                registered.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps(value))
        except (TypeError, ValueError, RuntimeError, pickle.PicklingError) as error:
            raise InputError(f"{what} cannot be sent to another process: {error}") from error


def _importable(module: ModuleType) -> bool:
    """Whether another process finds the module; not so for one that was loaded by its path."""
    parts = module.__name__.split(".")
    if parts[0] == "ptgospa_cvx" or not str(getattr(module, "__file__", "")).endswith(".py"):
        return True
    places = (Path(entry, *parts) for entry in sys.path)
    return any(place.is_dir() or place.with_suffix(".py").is_file() for place in places)
