"""Carrying out `view`. Whatever can be refused is refused before the solve."""

import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

from ptgospa_cvx.cli.groups import refuse
from ptgospa_cvx.cli.runs import deliver_pair, solve_pair
from ptgospa_cvx.cli.scoring_options import PageOptions, Scoring
from ptgospa_cvx.cli.terminal.spinner import spinner
from ptgospa_cvx.cli.values import to_request
from ptgospa_cvx.errors import InputError, watching
from ptgospa_cvx.evaluation.dataset import Dataset, Pair, check_chosen, label
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.io.reading import Sources
from ptgospa_cvx.models import Mixture, TrajectorySet
from ptgospa_cvx.models.collection import joint_steps
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.plots.arguments import window
from ptgospa_cvx.plots.drawing.cloud import coordinates
from ptgospa_cvx.plots.explorer import explore, require_bokeh
from ptgospa_cvx.plots.explorer.scene import check_scene
from ptgospa_cvx.support.paths import with_relative_paths

logger = logging.getLogger(__name__)


def run(
    truth: Path, estimate: Path, scoring: Scoring, page: PageOptions, method: str | None
) -> None:
    """Score one sequence, print what `score` prints, and write the page."""
    request = to_request(scoring, method, both=page.compare)
    folders, details = scoring.folders, scoring.details
    require_bokeh()
    refuse(replace(folders, sequence=None, truth_file=None), "does not apply to one sequence")
    if request.by_class:
        raise InputError("a page shows one assignment; give --class the name of one class")
    dims = page.axes and [
        int(a) if a.isdecimal() else a for a in map(str.strip, page.axes.split(","))
    ]
    with watching() as warned:
        with request.watched():
            pairs = Dataset.find(
                truth, [estimate], folders.sequence or None, folders.truth_file
            ).pairs
        _check_one([pair.sequence for pair in pairs])
        with spinner("reading"):
            opened, pair = _open(request, pairs[0])
            read = request.sets(opened, label(pair.estimate), *pair.chosen or ())
        sides = _without_mixture(read, page.hypothesis)
        check_scene(*sides, window(page.window, joint_steps(*sides)))
        coordinates(sides, dims or None)
        record, answer = solve_pair(request, opened.describe(), pair, sides, warned, details)
    if page.hypothesis is not None:
        record["hypothesis"] = page.hypothesis
        logger.info(f"the figures are those of hypothesis {page.hypothesis}, not of the mixture")

    def write(path: Path, overwrite: bool) -> None:
        with spinner("drawing"):
            made = explore(*sides, answer, steps=page.window, dims=dims or None, **_words(record))
            made.save(path, overwrite=overwrite)

    deliver_pair(record, answer, sides, details, page, write)


def _open(request: Request, pair: Pair) -> tuple[Sources, Pair]:
    """The files, and the pair with the one sequence in them chosen, if they have sequences."""
    if pair.problem:
        raise InputError(pair.problem)
    opened = request.open(pair.truth, pair.estimate)
    if pair.chosen:
        check_chosen(pair.chosen, opened.sequences or [pair.sequence], pair.truth)
    chosen = list(pair.chosen or opened.sequences) if opened.sequences else []
    _check_one(chosen)
    return opened, replace(pair, chosen=chosen or None)


def _check_one(sequences: list[str]) -> None:
    if len(sequences) > 1:
        raise InputError(
            f"a page shows one sequence; give --sequence one of {', '.join(sequences)}"
        )


def _without_mixture(
    sides: tuple[Side, Side], index: int | None
) -> tuple[TrajectorySet, TrajectorySet]:
    if index is not None and not any(isinstance(side, Mixture) for side in sides):
        raise InputError("--hypothesis applies to a mixture, and neither file holds one")
    if all(isinstance(side, Mixture) for side in sides):
        raise InputError(
            "both files hold mixtures, and a page shows one set against another; "
            "ptgospa score takes two mixtures"
        )

    def chosen(side: Side) -> TrajectorySet:
        if not isinstance(side, Mixture):
            return side
        weights = [each.weight for each in side.hypotheses]
        if index is None or not 0 <= index < len(weights):
            raise InputError(
                f"a mixture has an assignment for each hypothesis; give --hypothesis a number from "
                f"0 to {len(weights) - 1}. The heaviest is {weights.index(max(weights))}"
            )
        return side.hypothesis(index)

    return chosen(sides[0]), chosen(sides[1])


def _words(record: dict[str, Any]) -> dict[str, Any]:
    """The page's heading and notes."""
    shared = with_relative_paths(record)
    parts = [f"{shared['estimate']} against {shared['truth']}", *shared.get("sequences", ())]
    if "hypothesis" in shared:
        parts.append(f"hypothesis {shared['hypothesis']}")
    return {"title": ", ".join(parts), "notes": shared["warnings"]}
