"""Solvers by methods by formulations, each run in a process of its own."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import closing
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from ptgospa_cvx.benchmarking import table
from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.benchmarking.isolation import Runner, pack
from ptgospa_cvx.benchmarking.measure import Job
from ptgospa_cvx.benchmarking.plan import Names, Setup, Solvers, setups
from ptgospa_cvx.benchmarking.selection import Items, select
from ptgospa_cvx.errors import as_input_error, warn
from ptgospa_cvx.files.csv_text import write_csv
from ptgospa_cvx.models.settings import Settings
from ptgospa_cvx.support.atomic import PathLike, check_target
from ptgospa_cvx.support.integers import checked_integer

_log = logging.getLogger("ptgospa_cvx.progress")

Row = dict[str, Any]


def bench(
    instances: Items = None,
    *,
    solvers: Solvers = None,
    methods: Names = ("exact", "relaxed"),
    formulations: Names = "reduced",
    plain: bool = False,
    time_limit: float | None = 60.0,
    repeats: int = 1,
    solver_options: Mapping[str, Mapping[str, Any]] | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    **keywords: Any,
) -> pd.DataFrame:
    """Time each solver, method and formulation on each instance: a row for each run.

    A run that fails, crashes or overruns says so in its `status`, and the others go on.
    Ctrl-C returns the table with a warning, and with "not_run" in the rows that are left.

    Each run has its own process, and a tiny warm-up that keeps imports out of the figures. A solver
    that takes a time limit gets it, so that it can stop with bounds. At the hard limit a run is
    killed, with any program that it started; the warm-up gets at least five seconds.

    On Linux, runs fork from one process that has imported CVXPY; elsewhere each imports it. On
    macOS a memory peak counts only past the highest before the run. Windows gives no memory
    figure, and does not kill programs that a solver starts.

    Your own backends must survive `cloudpickle`, so open any licence or log file inside `solve`.
    With folders, each sequence is an instance, as is each class under `cls="each"`. An exact run of
    the "full" formulation is always plain.

    Args:
        instances: A family's name, a `(truth, estimate)` tuple of sets or files, an `Instance`,
            a list of these, or a dictionary that names them. Every family by default.
        solvers: Names or backends; by default those of `available_solvers`.
        methods, formulations: One or several, as in `ptgospa`.
        plain: Also run the plain binary program, without the LP first.
        time_limit: Seconds for each run. A run is killed a tenth and one second past it.
        repeats: How many times to make each run.
        solver_options: For the name of a solver, its options.
        out, overwrite: A CSV file that is brought up to date after every run.
        objects, steps, gaussian: The size and kind of the families' instances.
        seed, count: The first seed, and the number of instances of each family.
        reading: Keywords of `read_pair`, for files.
        c, gamma, p, base, ...: As in `ptgospa`. Sets and files need `c` and `gamma`.

    Returns:
        A table with these columns, which the CSV file has too.

        - `instance`, `solver`, `method`, `formulation`, `plain`, `repeat`: which run this is.
        - `status`: "optimal" if proved; "time_limit" or "feasible" if stopped early, with bounds;
          "killed" at the hard limit; "crashed" if its process died, perhaps for want of memory;
          "refused" for an unsuitable input or option; "error" if the solver failed, or solves only
          LPs and met a gap; or "not_run". `message` has the cause of a failure.
        - `value`, `lower_bound`, `upper_bound`: as in the metric's result.
        - `gap`: `(upper_bound - lower_bound) / upper_bound`.
        - `integrality_gap`: exact less relaxed, if both are proved.
        - `disagree`: true for both runs, if one's lower bound exceeds the other's upper bound by
          over one part in a million. An exact lower bound is not held against a relaxed run.
        - `time`: wall-clock seconds from sets in memory to the result, of which `solve_time` is in
          the solver's interface and `build_time` is the rest.
        - `peak_memory_mb`: peak resident memory above the imports and the sets, in 10^6 bytes.
        - `variables`, `constraints`, `nonzeros`: the program's size.
        - `nodes`: of branch and bound, where there is a binary program and the solver tells them.
        - `c`, `p`, `gamma`, `options`, `source`: the metric, and the files or the seed.
        - `time_limit`, `hard_limit`, `solver_options`, `solver_version`, `environment`.
        - `format`: "ptgospa-bench/1".

        `options`, `source`, `solver_options` and `environment` hold JSON.
    """
    if out is not None:
        # Later writes replace the file, so they must not follow a change of directory.
        check_target(out, overwrite=overwrite)
        out = Path(out).expanduser().absolute()
    chosen = select(instances, **keywords)
    ways = setups(solvers, methods, formulations, plain, solver_options)
    repeats = checked_integer("repeats", repeats, least=1)
    rows = _carry_out(list(_plan(chosen, ways, repeats, _checked(time_limit))), out, overwrite)
    frame = table.tabulate(rows)
    if len(disputed := frame["instance"][frame["disagree"]].unique()):
        warn(f"runs disagree on {', '.join(disputed)}: see the rows flagged under disagree")
    return frame


def _checked(time_limit: float | None) -> float | None:
    with as_input_error():
        return Settings(time_limit=time_limit).time_limit


def _carry_out(runs: list[tuple[Row, Job]], out: PathLike | None, overwrite: bool) -> list[Row]:
    """Fill in each row in turn, until the last or until Ctrl-C."""
    rows = [row for row, _ in runs]
    try:
        with closing(Runner()) as runner:
            for number, (row, job) in enumerate(runs, 1):
                _log.debug(f"run {number} of {len(runs)}, {row['solver']} on {row['instance']}")
                row |= runner.run(job)
                if out is not None:
                    write_csv(table.tabulate(rows), out, overwrite=overwrite or number > 1)
    except KeyboardInterrupt:
        done = sum(row["status"] != "not_run" for row in rows)
        if out is not None and done:  # The interrupt may have come during a write.
            write_csv(table.tabulate(rows), out, overwrite=True)
        warn(f"interrupted after {done} of {len(rows)} runs; the rest have the status not_run")
    return rows


def _plan(
    instances: list[Instance], ways: list[Setup], repeats: int, limit: float | None
) -> Iterator[tuple[Row, Job]]:
    """Each run's row, still without figures, and its job."""
    # A solver that keeps its limit needs a moment more to hand back its bounds.
    hard_limit = None if limit is None else round(1.1 * limit + 1, 6)
    common = {"status": "not_run", "message": "", "time_limit": limit, "hard_limit": hard_limit}
    common |= table.describe_environment()
    hows = [(table.describe_setup(way), _pack_setup(way, limit)) for way in ways]
    for instance in instances:
        what = table.describe_instance(instance)
        packed = pack(instance, instance.name, code=[instance.options.get("base")])
        for repeat, (how, keywords) in product(range(repeats), hows):
            yield {**common, **what, **how, "repeat": repeat}, Job(packed, keywords, hard_limit)


def _pack_setup(setup: Setup, limit: float | None) -> bytes:
    backend = setup.backend
    return pack(setup.keywords(limit), f"the solver {backend.name}", code=type(backend).__mro__)
