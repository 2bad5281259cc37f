"""The options of `score` and `compare`. None stands for an option that was left out."""

from dataclasses import dataclass, fields, make_dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ptgospa_cvx.cli.targets import PICTURES, RESULTS, OutputFile
from ptgospa_cvx.cli.terminal.help import COMMON


def option(panel: str, help: str, *names: str, metavar: str | None = None) -> Any:
    return Option(*names, help=help, metavar=metavar, rich_help_panel=panel, show_default=False)


_common, _metric, _solving, _folders, _details, _output = (
    partial(option, panel)
    for panel in (COMMON, "Metric", "Solving", "Folders", "Details", "Output")
)

Text = str | None
Number = float | None
Count = int | None

Json = Annotated[bool, _output("Print one JSON object and nothing else.", "--json")]
Overwrite = Annotated[bool, _output("Replace files that exist.", "--overwrite")]
Plot = Annotated[
    Path | None,
    _output("Draw the result, as .png, .pdf or .svg.", metavar="FILE"),
    OutputFile(PICTURES),
]
Solver = Annotated[
    Text, _solving("HIGHS (the default), or any that `ptgospa solvers` lists.", metavar="NAME")
]
Method = Annotated[Text, _common("exact (the default), or relaxed for its bound.", metavar="NAME")]


@dataclass(frozen=True)
class MetricOptions:
    """What decides the value."""

    c: Annotated[float, _common("The cut-off, in the data's units.", "-c", "--c")]
    p: Annotated[Number, _common("The order; 2 by default.", "-p", "--p")] = None
    gamma: Annotated[Number, _common("The cost of a switch; gospa and pgospa have none.")] = None
    metric: Annotated[
        str, _metric("ptgospa (the default), tgospa, pgospa or gospa.", "--metric", metavar="NAME")
    ] = "ptgospa"
    alpha: Annotated[Number, _metric("The alpha of gospa and pgospa; 2 by default.")] = None
    threshold: Annotated[
        Number, _metric("Keep only the means of the states whose existence is above this.")
    ] = None
    base: Annotated[
        Text,
        _common(
            "wasserstein (the default), minkowski, iou, iou-bev, iou-3d or MODULE:FUNCTION.",
            metavar="NAME",
        ),
    ] = None
    norm: Annotated[Number, _metric("The order of the Minkowski norm; p by default.")] = None
    dim_scales: Annotated[Text, _metric("A factor for each coordinate.", metavar="LIST")] = None
    periodic: Annotated[
        Text, _metric("Coordinates that wrap, as bearing_deg=360.", metavar="NAME=PERIOD")
    ] = None
    rho: Annotated[
        Number, _metric("A false state's share of c^p, 0.5 by default; a missed one has the rest.")
    ] = None
    time_weights: Annotated[
        Text, _metric("One for each step, as 1,2,3 or in a file, one to a line.", metavar="LIST")
    ] = None
    switch_weights: Annotated[
        Text, _metric("One for each change of step, likewise.", metavar="LIST")
    ] = None
    forgetting: Annotated[
        Number, _metric("Weigh steps and switches by this to the power of their age.")
    ] = None


def ptgospa_options(**own: Any) -> Any:
    """Those of `MetricOptions` that belong to PTGOSPA itself. `own` declares some anew."""
    kept = [f for f in fields(MetricOptions) if f.name not in ("metric", "alpha", "threshold")]
    declared = {each.name: each.type for each in kept} | own
    required = [] if "c" in own else [("c", declared.pop("c"))]
    return make_dataclass("Metric", [*required, *((*each, None) for each in declared.items())])


@dataclass(frozen=True)
class SolverOptions:
    """How the value is computed."""

    solver: Solver = None
    solver_option: Annotated[
        list[str] | None, _solving("An option of the solver; may be repeated.", metavar="KEY=VALUE")
    ] = None
    formulation: Annotated[
        Text, _solving("reduced (the default), sparse or full.", metavar="NAME")
    ] = None
    time_limit: Annotated[
        Number, _solving("Give bounds after this long on a sequence.", metavar="SECONDS")
    ] = None
    no_lp_first: Annotated[
        bool, _solving("Hand the solver the plain binary program.", "--no-lp-first")
    ] = False


@dataclass(frozen=True)
class FolderOptions:
    """What applies to several sequences alone."""

    sequence: Annotated[
        list[str] | None, _folders("Score only this sequence; may be repeated.", metavar="NAME")
    ] = None
    truth_file: Annotated[
        Text, _folders("The truth's name in each sequence's folder.", metavar="NAME")
    ] = None
    jobs: Annotated[Count, _folders("Worker processes; one a core by default.")] = None
    scheduler: Annotated[
        Text, _folders("Send the work to this Dask cluster.", metavar="ADDRESS")
    ] = None


@dataclass(frozen=True)
class DetailOptions:
    """What can be shown of one pair of files."""

    blame: Annotated[bool, _details("Show the terms of each trajectory.", "--blame")] = False
    switches: Annotated[bool, _details("List the switches.", "--switches")] = False
    assignments: Annotated[bool, _details("List who is assigned to whom.", "--assignments")] = False
    per_step: Annotated[bool, _details("Show the terms of each step.", "--per-step")] = False
    plot: Plot = None


@dataclass(frozen=True)
class OutputOptions:
    """Where the figures go."""

    as_json: Json = False
    out: Annotated[
        Path | None,
        _output("Save the result, as .json, .csv, .tex or .html.", metavar="FILE"),
        OutputFile(RESULTS),
    ] = None
    overwrite: Overwrite = False
