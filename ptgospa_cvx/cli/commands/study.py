"""`ptgospa study`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Option, echo

from ptgospa_cvx.cli.options import Count, Text
from ptgospa_cvx.cli.targets import OutputFolder


def study(
    out: Annotated[
        Path,
        Option(help="The folder for the results. A study that it holds is resumed."),
        OutputFolder(lambda folder: []),  # It refuses a folder that holds anything but a study.
    ],
    runs: Annotated[
        Count, Option(help="Monte Carlo runs of each truth: 100, or 16 with --quick.")
    ] = None,
    truths: Annotated[int, Option(help="Truths to draw, from --seed and the seeds after it.")] = 1,
    online: Annotated[
        Count, Option(metavar="N", help="Also score the filters as they run, once in N steps.")
    ] = None,
    no_distance: Annotated[
        bool, Option("--no-distance", help="Leave out the distance between the posteriors.")
    ] = False,
    quick: Annotated[
        bool, Option("--quick", help="Fewer runs and hypotheses, to finish in about a minute.")
    ] = False,
    seed: Annotated[int, Option(min=0, help="The seed of the first truth and of its runs.")] = 0,
    jobs: Annotated[Count, Option(help="Worker processes; one a core by default.")] = None,
    scheduler: Annotated[
        Text, Option(metavar="ADDRESS", help="Send the runs to this Dask cluster.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the summary as JSON.")] = False,
) -> None:
    """Run the paper's study: TPMBM and TPMB, scored by TGOSPA and PTGOSPA."""
    from ptgospa_cvx.study import Settings, run_study

    settings = Settings.quick(seed) if quick else Settings(seed=seed)
    if runs is None:
        runs = 16 if quick else 100
    result = run_study(
        out,
        settings,
        runs=runs,
        truths=truths,
        distance=not no_distance,
        online=online,
        jobs=jobs,
        scheduler=scheduler,
    )
    echo(json.dumps(result.to_dict()) if as_json else result)
