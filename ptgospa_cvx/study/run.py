"""Many runs, each saved as it finishes."""

import logging
from contextlib import closing
from itertools import product

from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.study.folder import Folder
from ptgospa_cvx.study.records import Extras, Run, completed
from ptgospa_cvx.study.report import Study, summarise, write_report
from ptgospa_cvx.study.settings import Settings
from ptgospa_cvx.study.trial import Usage, run_once
from ptgospa_cvx.support.atomic import PathLike
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.integers import checked_integer
from ptgospa_cvx.support.keywords import STUDY
from ptgospa_cvx.support.parallel import check_workers, map_unordered
from ptgospa_cvx.support.signals import deferring_ctrl_c

MAX_RUNS, MAX_TRUTHS = 100_000, 1000

logger = logging.getLogger(__name__)


@documented(STUDY)
def run_study(
    out: PathLike,
    settings: Settings | None = None,
    *,
    runs: int = 100,
    truths: int = 1,
    distance: bool = True,
    online: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Study:
    """Repeat the paper's study: simulate scenes, run both filters on them, and score the filters.

    Runs that the folder has already are kept, so a study can be resumed or extended; a folder
    made with other settings is refused. The result does not depend on how the work is shared out.

    A run is redone only to add a part that it lacks, and the tables and pictures are replaced each
    time. A folder with other files and no study is refused, and so is one in which a study is
    running. A study's folder holds:

    - `study.json`: the settings and the first truth, as `ptgospa-study/1`.
    - `runs/`: that truth's runs, as `ptgospa-run/2` or `/1`.
    - `seed1/` and so on: the same for each further truth.
    - `rms.csv`, `online.csv`: the curves. `values.csv`: each run's relaxed and exact value.
    - `summary.txt`, `summary.json`: the tables, as `ptgospa-summary/2`.
    - The pictures; `truth.csv`, the first truth; and `usage.log`, with time and memory.

    The defaults, one truth and 100 runs, are how we read the paper.

    Args:
        out: The folder for the runs and their report.
        runs: How many Monte Carlo runs to make of each truth.
        truths: How many truths to draw, from the settings' seed and those that follow it.
        distance: Whether to compute the distance between the two posteriors.
        online: Also score the filters as they run, at the first step and once in so many steps. By
            default only their last posteriors are scored.

    Returns:
        A `Study`. Its `rms` has the root mean square errors at each step, `totals` those over all
        steps, and `values` each run's relaxed and exact value.

    Example:
        A study of two objects over five steps:

        >>> from ptgospa_cvx.study import Scenario, Settings, run_study
        >>> settings = Settings(scenario=Scenario(lifetimes=[(1, 5), (1, 5)], meeting=3))
        >>> run_study("study", settings, runs=1, distance=False, jobs=1).runs
        1
    """
    checked_integer("runs", runs, least=1, most=MAX_RUNS)
    checked_integer("truths", truths, least=1, most=min(MAX_TRUTHS, MAX_RUNS // runs))
    if online is not None:
        checked_integer("online", online, least=1)
    check_workers(jobs, scheduler)
    settings = settings or Settings()
    steps = settings.scenario.steps[::online] if online else ()
    extras, first = Extras(distance=distance, online=tuple(steps)), Folder(out, settings)
    with first.locked():
        return _complete(first, runs, truths, extras, jobs, scheduler, progress)


def _complete(
    first: Folder,
    runs: int,
    truths: int,
    extras: Extras,
    jobs: int | None,
    scheduler: str | None,
    progress: bool,
) -> Study:
    """Do the runs that the folder lacks, and write the report."""
    settings = first.settings
    folders = {settings.seed + index: first.for_truth(index) for index in range(truths)}
    numbers = range(1, runs + 1)
    done: dict[tuple[int, int], Run] = {}
    tasks = []
    # Each truth's first run comes first, so that a study cut short is one of fewer runs.
    for number, (seed, folder) in product(numbers, folders.items()):
        if stored := folder.load(number):
            done[seed, number] = stored
        if stored is None or extras.lacking(stored):
            wanted = extras.lacking(stored) if stored else extras
            tasks.append((folder.settings, folder.truth, number, wanted))
    if kept := truths * runs - len(tasks):
        logger.info(f"{first.path} has {kept} of the {truths * runs} runs already")
    finished = map_unordered(
        _run, tasks, jobs=jobs, scheduler=scheduler, progress="Runs" if progress else None
    )
    with closing(finished):
        for (own, _, number, _), (run, usage) in finished:
            with deferring_ctrl_c():
                done[own.seed, number] = completed(done.get((own.seed, number)), run)
                folders[own.seed].save(done[own.seed, number], usage)
    drawn = [folder.truth for folder in folders.values()]
    study = summarise(settings, drawn, [done[key] for key in product(folders, numbers)], extras)
    write_report(study, first.path)
    return study


def _run(task: tuple[Settings, TrajectorySet, int, Extras]) -> tuple[Run, Usage]:
    """A worker is given values and returns values, and never a path."""
    return run_once(*task)
