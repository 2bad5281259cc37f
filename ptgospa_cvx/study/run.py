"""Many runs, each saved as it finishes."""

import logging
from functools import partial

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.study.folder import Folder
from ptgospa_cvx.study.report import Study, summarise, write_report
from ptgospa_cvx.study.settings import Settings
from ptgospa_cvx.study.trial import run_once
from ptgospa_cvx.support.atomic import PathLike
from ptgospa_cvx.support.parallel import check_workers, map_unordered

MAX_RUNS = 100_000

logger = logging.getLogger(__name__)


def run_study(
    out: PathLike,
    settings: Settings | None = None,
    *,
    runs: int = 100,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> Study:
    """Do runs 1 to `runs`, and write them and their report to the folder `out`.

    Runs that the folder has already are kept, so a study can be resumed or extended; a folder
    made with other settings is refused. The work goes to `jobs` processes, one a core by
    default, or to the Dask cluster at `scheduler`. The result is the same either way.
    """
    if not 1 <= runs <= MAX_RUNS:
        raise InputError(f"runs must be from 1 to {MAX_RUNS:,}, got {runs}")
    check_workers(jobs, scheduler)
    settings = settings or Settings()
    folder, numbers = Folder(out, settings), range(1, runs + 1)
    done = {number: run for number in numbers if (run := folder.load(number))}
    if done:
        logger.info(f"{out} has {len(done)} of the {runs} runs already")
    finished = map_unordered(
        partial(run_once, settings, folder.truth),
        [number for number in numbers if number not in done],
        jobs=jobs,
        scheduler=scheduler,
        progress="Runs" if progress else None,
    )
    for number, (run, usage) in finished:
        folder.save(run, usage)
        done[number] = run
    study = summarise(settings, folder.truth, [done[number] for number in numbers])
    write_report(study, folder.path)
    return study
