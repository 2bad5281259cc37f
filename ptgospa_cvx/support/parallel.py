"""One function over many items, on this machine's cores or on a Dask cluster."""

import gc
import logging
import signal
import sys
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import closing, contextmanager, nullcontext
from typing import Any, TypeVar

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.support.signals import (
    blocking_ctrl_c,
    exit_on_termination,
    handling,
    wait_for_own_signal,
)

Item = TypeVar("Item")
Output = TypeVar("Output")

CLUSTER_TIMEOUT = 10.0
"""Seconds to wait for a Dask scheduler to answer."""

# More processes would only take memory, and the results are the same with any number.
_JOBS_A_CORE = 4

_log = logging.getLogger(__name__)


def map_unordered(
    function: Callable[[Item], Output],
    items: Iterable[Item],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: str | None = None,
) -> Generator[tuple[Item, Output], None, None]:
    """Yield `(item, function(item))` for each item, as each finishes.

    The work goes to `jobs` processes (one a core by default; 1 stays in this process), or to
    the Dask cluster whose scheduler is at the address `scheduler`. With `progress`, a bar of
    that title is drawn on standard error if that is a terminal. The first exception that
    `function` raises is raised here, and the remaining work is dropped.
    """
    check_workers(jobs, scheduler)
    listed = list(items)
    if scheduler is None:
        return _paired(listed, _on_cores(function, listed, jobs), progress)
    return _paired(listed, _on_cluster(function, listed, scheduler), progress)


def check_workers(jobs: int | None, scheduler: str | None) -> None:
    """Refuse a choice of workers that makes no sense."""
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be 1 or more, got {jobs}; leave it out to use every core")
    if jobs is not None and scheduler is not None:
        raise InputError("give jobs or scheduler, not both: a Dask cluster has its own workers")


def count_workers(jobs: int | None, items: int) -> int:
    """How many processes share some items on this machine. If 1, it is this one."""
    from joblib import cpu_count

    return max(1, min(jobs or cpu_count(), items, _JOBS_A_CORE * cpu_count()))


def _paired(
    items: list[Item], finished: Generator[tuple[int, Output], None, None], title: str | None
) -> Generator[tuple[Item, Output], None, None]:
    with closing(finished), _progress_bar(title, len(items)) as advance:
        for index, output in finished:
            advance()
            yield items[index], output


def _numbered(function: Callable[[Item], Output], index: int, item: Item) -> tuple[int, Output]:
    return index, function(item)


def _on_cores(
    function: Callable[[Item], Output], items: list[Item], jobs: int | None
) -> Generator[tuple[int, Output], None, None]:
    from joblib import Parallel, delayed

    workers = count_workers(jobs, len(items))
    pool = Parallel(n_jobs=workers, batch_size=1, return_as="generator_unordered", max_nbytes=None)
    if workers > 1:
        _start_resource_trackers()
    # In this process a solver would put the handler off, and there is no worker to end.
    with exit_on_termination() if workers > 1 else nullcontext():
        finished = None
        try:
            # We end the workers. One that got Ctrl-C itself between items would print a traceback.
            with blocking_ctrl_c() if workers > 1 else nullcontext():
                finished = pool(delayed(_numbered)(function, *each) for each in enumerate(items))
            for each in finished:  # noqa: UP028  # `yield from` would close it, with a warning.
                yield each
        except BrokenExecutor:
            wait_for_own_signal()
            raise
        except (GeneratorExit, KeyboardInterrupt):
            if finished is not None:
                with warnings.catch_warnings(action="ignore"):  # That work is dropped is no news.
                    finished.close()
            raise


def _start_resource_trackers() -> None:
    """The processes that clean up after joblib. They ignore each signal to stop but SIGHUP."""
    if sys.platform != "win32":
        from multiprocessing import resource_tracker

        from joblib.externals.loky.backend import resource_tracker as of_joblib

        with handling(signal.SIGHUP, signal.SIG_IGN):
            resource_tracker.ensure_running()
            of_joblib.ensure_running()


def _on_cluster(
    function: Callable[[Item], Output], items: list[Item], address: str
) -> Generator[tuple[int, Output], None, None]:
    # joblib's own Dask backend keeps the work at home when the cluster has a single thread,
    # and never returns from a task whose worker has died.
    with _connect(address) as client:
        from distributed import KilledWorker, as_completed
        from distributed.client import FutureCancelledError

        if not client.nthreads():
            _log.info("the Dask cluster at %s has no workers yet; waiting for one", address)
        futures = [
            client.submit(_numbered, function, index, item, pure=False)
            for index, item in enumerate(items)
        ]
        try:
            for future in as_completed(futures, loop=client.loop):
                yield future.result()
        except (KilledWorker, FutureCancelledError) as error:
            _close_quietly(client)
            cause = "workers kept dying" if isinstance(error, KilledWorker) else error.reason
            raise InputError(f"the Dask cluster at {address} lost the work: {cause}") from None


def _close_quietly(client: Any) -> None:
    """Close a client that may be trying to reconnect, which would log a traceback."""
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True
    try:
        client.close()
    finally:
        log.disabled = was_disabled


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler address needs Dask: pip install 'dask[distributed]'"
        ) from None
    # Given no address, a client would start a cluster of its own.
    if not address.strip():
        raise InputError("the scheduler address is empty; it looks like tcp://HOST:8786")
    # An old client that is collected while a new one starts would wait for the new one's lock.
    gc.collect()
    try:
        return Client(address, timeout=CLUSTER_TIMEOUT, set_as_default=False)
    except ValueError as error:
        raise InputError(
            f"{address!r} is not a scheduler address such as tcp://HOST:8786: {error}"
        ) from None
    except OSError:
        raise InputError(
            f"no Dask scheduler answered at {address} within {CLUSTER_TIMEOUT:g} s; "
            "`dask scheduler` starts one and prints its address"
        ) from None


@contextmanager
def _progress_bar(title: str | None, total: int) -> Iterator[Callable[[], None]]:
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    if title is None or not console.is_terminal:
        yield lambda: None
        return
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
    )
    # Standard output may be holding a JSON result, so the bar must not capture it.
    with progress.Progress(
        *columns, console=console, redirect_stdout=False, speed_estimate_period=3600
    ) as bar:
        task = bar.add_task(title, total=total)
        yield lambda: bar.advance(task)
