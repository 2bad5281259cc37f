"""`ptgospa track`."""

import logging
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ptgospa_cvx.cli.options import Count, Number
from ptgospa_cvx.cli.targets import TRACKS, OutputFile
from ptgospa_cvx.errors import InputError, as_input_error

logger = logging.getLogger(__name__)

_filter, _steps = (partial(Option, rich_help_panel=panel) for panel in ("Filter", "Steps"))


def track(
    measurements: Annotated[
        Path, Argument(help="A table with a row for each measurement, such as time,x,y.")
    ],
    estimate: Annotated[
        Path | None,
        Option(help="Write the point estimate here, as .csv, .tsv or .json."),
        OutputFile(TRACKS),
    ] = None,
    posterior: Annotated[
        Path | None,
        Option(help="Write the posterior's Bernoulli sequences here, as .json."),
        OutputFile([".json"]),
    ] = None,
    overwrite: Annotated[bool, Option("--overwrite", help="Replace files that exist.")] = False,
    filter: Annotated[str, _filter(metavar="tpmbm|tpmb", help="The filter.")] = "tpmbm",
    model: Annotated[Path | None, _filter(help="A model in JSON, in place of the paper's.")] = None,
    gate: Annotated[float, _filter(help="The largest squared Mahalanobis distance.")] = 20.0,
    max_hypotheses: Annotated[int, _filter(help="Global hypotheses ranked at each step.")] = 1000,
    dt: Annotated[
        Number, _steps(help="The time of one step, if times are no step numbers.")
    ] = None,
    first_step: Annotated[Count, _steps(help="Start here, with empty scans.")] = None,
    last_step: Annotated[Count, _steps(help="Go on to here, with empty scans.")] = None,
) -> None:
    """Run the TPMBM or TPMB filter on measurements."""
    if not estimate and not posterior:
        raise InputError("nothing to write; give --estimate FILE, --posterior FILE, or both")

    from ptgospa_cvx import io, tracking
    from ptgospa_cvx.tracking.files import read_measurements, read_model

    with as_input_error():
        pruning = tracking.Pruning(gate=gate, max_hypotheses=max_hypotheses)
    assumed = read_model(model) if model else tracking.LinearGaussianModel.paper()
    scans = read_measurements(
        measurements, assumed.measured, dt=dt, first_step=first_step, last_step=last_step
    )
    found = tracking.track(scans, assumed, filter=filter.lower(), pruning=pruning)  # type: ignore[arg-type]
    for path, make in ((estimate, found.estimate), (posterior, found.marginals)):
        if path:
            tracks = make()
            # What a table loses of an estimate, a grid too short to pin down, is only warned of.
            io.write(tracks, path, overwrite=overwrite, lossy=True)
            logger.info(f"wrote {path}: {tracks}")
