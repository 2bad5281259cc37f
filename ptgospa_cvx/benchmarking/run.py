"""Solvers by methods by formulations, each run in a process of its own."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import closing
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ptgospa_cvx.benchmarking import table
from ptgospa_cvx.benchmarking.families import fully_named
from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.benchmarking.isolation import Runner, pack
from ptgospa_cvx.benchmarking.measure import Job
from ptgospa_cvx.benchmarking.plan import Names, Setup, Solvers, for_models, setups
from ptgospa_cvx.benchmarking.programs import ModelInstance
from ptgospa_cvx.benchmarking.resuming import restore
from ptgospa_cvx.benchmarking.selection import Items, check_formulations, select_any
from ptgospa_cvx.benchmarking.table import Row
from ptgospa_cvx.errors import InputError, as_input_error, spelt, warn
from ptgospa_cvx.files.csv_text import write_csv
from ptgospa_cvx.limits import MAX_RUNS
from ptgospa_cvx.models.settings import Settings
from ptgospa_cvx.support.atomic import PathLike, check_target
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.inputs import protect_inputs
from ptgospa_cvx.support.integers import checked_integer
from ptgospa_cvx.support.keywords import INSTANCES

_log = logging.getLogger("ptgospa_cvx.progress")


@documented(INSTANCES)
def bench(
    instances: Items = None,
    *,
    solvers: Solvers = None,
    methods: Names = ("exact", "relaxed"),
    formulations: Names = "reduced",
    plain: bool = False,
    time_limit: float | None = 60.0,
    seeds: int = 1,
    repeats: int = 1,
    tuned: bool = False,
    solver_options: Mapping[str, Mapping[str, Any]] | None = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    resume: bool = False,
    **keywords: Any,
) -> pd.DataFrame:
    """Time each solver, method and formulation on each instance: a row for each run.

    A `Model` or a linear CVXPY problem takes the route "program": each solver gets the same
    program, whole. Sets and files take the route "metric", which times all of `ptgospa`. Either
    way a solver has one thread and its own defaults, but for the gap and tolerances of a proof.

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
        solvers: Names or backends; by default those of `available_solvers`.
        plain: For sets, whether to also run the plain integer program, without the relaxed first.
        time_limit: Seconds for each run, or None for no limit. A run is killed at the hard limit,
            which is a tenth and one second later.
        seeds: Make each run with the seeds 0 to `seeds - 1`. A seed sets the solver's own, and
            any but 0 permutes the rows and columns, alike for every solver.
        repeats: How many times to make each run.
        tuned: Whether to also run HiGHS with the settings that `ptgospa` gives it.
        solver_options: A dictionary from a solver's name to its options; by default empty.
        out: A CSV file to bring up to date after every run; by default nothing is written.
        resume: Whether to keep the runs that `out` has finished, and make the rest. A file from
            another plan is refused, whatever `overwrite` says.
        **keywords: More keywords, which `help` lists with all the other arguments.

    Returns:
        A table with these columns, which the CSV file has too.

        - `instance`, `solver`, `method`, `route`, `formulation`, `plain`, `tuned`, `seed`,
          `repeat`: which run this is.
        - `status`: "optimal" if proved; "time_limit" or "feasible" if stopped early, with bounds;
          "killed" at the hard limit; "crashed" if its process died, perhaps for want of memory;
          "refused" for an unsuitable input or option; "error" if the solver failed, or solves only
          LPs and met a gap; or "not_run". A program can also be "infeasible" or "unbounded", or
          "unknown" if an option stopped it with no point. `message` has the cause of a failure.
        - `objective`, `bound`: the solver's own, checked, in your units; empty where it gave none.
          For the metric they are p-th powers, and for a mixture they are there only once proved.
          `sense` is "min" or "max".
        - `optimum`: the known objective, for a model of `hard` that you have not changed.
        - `value`, `lower_bound`, `upper_bound`: as in the metric's result, which falls back on
          bounds of our own. They are empty for a program.
        - `gap`: `(upper_bound - lower_bound) / upper_bound`, or for a program the distance from
          `objective` to `bound`, as a share of `objective`.
        - `integrality_gap`: how far the exact `value` is from the relaxed one, if both are proved.
          For a program, the same of `objective`.
        - `disagree`: true for both runs, if one's lower bound exceeds the other's upper bound by
          over one part in a million. An exact lower bound is not held against a relaxed run.
          Where `optimum` is known, it is true for the runs that contradict that.
        - `time`: wall-clock seconds from the sets or the program in memory to the result, of which
          `solve_time` is in the solver's interface and `build_time` is the rest.
        - `cpu_time`: the processor's seconds within `time`.
        - `peak_memory_mb`: peak resident memory above the imports and the input, in 10^6 bytes.
        - `variables`, `constraints`, `nonzeros`: the program's size.
        - `nodes`, `iterations`: of branch and bound and of simplex, where the solver tells them.
        - `c`, `p`, `gamma`, `options`, `source`: the metric, and the files or the family's seed.
        - `fingerprint`, `plan`: checksums of the sets or the program, and of all planned runs.
        - `solver_options`: yours, also those on a backend. `settings`: all that the solver is
          told, for a "linear" and for an "integer" program.
        - `threads`: empty where we know no way to set them.
        - `time_limit`, `hard_limit`, `solver_version`, and `environment`, with the processor.
        - `format`: "ptgospa-bench/2".

        `options`, `source`, `solver_options`, `settings` and `environment` hold JSON.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, _ = pt.examples.integrality_gap()
        >>> runs = pt.bench((truth, estimate), solvers="HIGHS", c=10, gamma=8, p=1)
        >>> runs[["solver", "method", "status", "value"]]
          solver   method   status  value
        0  HIGHS    exact  optimal   43.0
        1  HIGHS  relaxed  optimal   42.0
    """
    if resume and out is None:
        raise InputError(f"{spelt('resume', True)} needs {spelt('out')}, the file to go on with")
    with as_input_error():
        limit = Settings(time_limit=time_limit).time_limit
    ways = setups(
        solvers, methods, formulations, plain, solver_options, tuned=tuned, time_limit=limit
    )

    def check_count(count: int) -> None:
        if seeds and repeats:  # A zero costs no memory, and is refused after the keywords.
            _check_runs(count * len(ways), seeds, repeats)

    chosen = select_any(instances, check_count, **keywords)
    if out is not None:
        protect_inputs([out], [keywords, *(each.source for each in chosen)])
        check_target(out, overwrite=overwrite or resume)
        # Later writes replace the file, so they must not follow a change of directory.
        out = Path(out).expanduser().absolute()
    check_formulations(chosen, [way.formulation for way in ways])
    runs = _plan(chosen, ways, seeds, repeats)
    if out is not None and resume and out.exists():
        restore([row for row, _ in runs], out)
        overwrite = True
    frame = table.tabulate(_carry_out(runs, out, overwrite))
    if len(disputed := frame["instance"][frame["disagree"]].unique()):
        warn(f"runs disagree on {', '.join(disputed)}: see the rows flagged under disagree")
    return frame


def _check_runs(tasks: int, seeds: int, repeats: int) -> None:
    """Refuse more runs than a benchmark may have."""
    seeds = checked_integer("seeds", seeds, least=1, most=MAX_RUNS)
    repeats = checked_integer("repeats", repeats, least=1, most=MAX_RUNS)
    if (count := tasks * seeds * repeats) > MAX_RUNS:
        raise InputError(
            f"{count:,} runs is past the limit of {MAX_RUNS:,}; lower seeds, repeats or count"
        )


def _carry_out(runs: list[tuple[Row, Job]], out: PathLike | None, overwrite: bool) -> list[Row]:
    """Fill in each row that is still to be run, until the last or until Ctrl-C."""
    rows = [row for row, _ in runs]
    try:
        with closing(Runner()) as runner:
            for number, (row, job) in enumerate(runs, 1):
                if row["status"] != "not_run":
                    continue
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
    instances: list[Instance | ModelInstance], ways: list[Setup], seeds: int, repeats: int
) -> list[tuple[Row, Job]]:
    """Each run's row, still without figures, and its job."""
    ways_of = {Instance: ways, ModelInstance: for_models(ways)}
    _check_runs(sum(len(ways_of[type(each)]) for each in instances), seeds, repeats)
    # A solver that keeps its limit needs a moment more to hand back its bounds.
    limit = ways[0].time_limit
    hard_limit = None if limit is None else round(1.1 * limit + 1, 6)
    common = {"status": "not_run", "message": "", "hard_limit": hard_limit}
    common |= table.describe_environment()
    runs = []
    for instance in instances:
        tasks = _tasks(instance, ways_of[type(instance)])
        for seed, repeat, task in product(range(seeds), range(repeats), tasks):
            how = table.describe_setup(task.way, seed, task.kinds)
            job = Job(task.packed, _pack_setup(task.way), seed, hard_limit)
            runs.append(({**common, **how, **task.what, "repeat": repeat}, job))
    plan = table.describe_plan([row for row, _ in runs])
    return [(row | plan, job) for row, job in runs]


class _Task(NamedTuple):
    """A way, the kinds of program that it meets, and its instance as columns and as a pickle."""

    way: Setup
    kinds: list[str]
    what: Row
    packed: bytes


def _tasks(instance: Instance | ModelInstance, ways: list[Setup]) -> Iterator[_Task]:
    if isinstance(instance, Instance):
        what = table.describe_sets(fully_named(instance))
        packed = pack(instance, instance.name, code=[instance.options.get("base")])
        for way in ways:
            kinds = ["linear"] * (not way.plain) + ["integer"] * (way.method == "exact")
            yield _Task(way, kinds, what, packed)
        return
    for method in dict.fromkeys(way.method for way in ways):
        signed = instance.compiled(method)
        what, packed = table.describe_model(instance, signed, method), pack(signed, instance.name)
        kinds = ["integer" if signed.program.is_integer else "linear"]
        yield from (_Task(way, kinds, what, packed) for way in ways if way.method == method)


def _pack_setup(setup: Setup) -> bytes:
    backend = setup.backend
    return pack(setup, f"the solver {backend.name}", code=type(backend).__mro__)
