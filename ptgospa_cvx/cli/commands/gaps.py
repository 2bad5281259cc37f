"""`ptgospa gaps search`, `shrink` and `survey`."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Typer

from ptgospa_cvx.cli.delivery import deliver, save, write_picture
from ptgospa_cvx.cli.groups import given, refuse, with_groups
from ptgospa_cvx.cli.options import (
    Count,
    FolderOptions,
    Number,
    OutputOptions,
    Plot,
    SolverOptions,
    Text,
    option,
    ptgospa_options,
)
from ptgospa_cvx.cli.read_options import FileOptions, PairOptions
from ptgospa_cvx.cli.targets import OutputFile, OutputFolder
from ptgospa_cvx.cli.terminal.help import COMMON, Command
from ptgospa_cvx.errors import InputError, watching
from ptgospa_cvx.findings import flag
from ptgospa_cvx.support.signals import deferring_ctrl_c

app = Typer(no_args_is_help=True, help="Exact against relaxed: search, shrink or survey gaps.")

_search, _common, _family, _output = (
    partial(option, panel) for panel in ("Search", COMMON, "Families", "Output")
)

_GRID = {
    "c": Annotated[Text, _common("Cut-offs, as 50,100.", "-c", "--c", metavar="LIST")],
    "p": Annotated[Text, _common("Orders; 2 by default.", "-p", "--p", metavar="LIST")],
    "gamma": Annotated[Text, _common("Costs of a switch.", metavar="LIST")],
}
Metric: Any = ptgospa_options()
Grid: Any = ptgospa_options(**_GRID)


@dataclass(frozen=True)
class SearchOptions:
    """The keywords of `gaps.search`."""

    truths: Annotated[Count, _search("At most this many truths; 3 by default.")] = None
    estimates: Annotated[Count, _search("At most this many estimates; 3 by default.")] = None
    steps: Annotated[Count, _search("At most this many steps; 5 by default.")] = None
    p: Annotated[
        Number, _search("The order; by default 16, then 4 if that finds little.", "-p", "--p")
    ] = None
    dimension: Annotated[Count, _search("Of the points; as many as help by default.")] = None
    seed: Annotated[Count, _search("0 by default.")] = None
    generations: Annotated[Count, _search("How long to search; 30 by default.")] = None
    time_limit: Annotated[Number, _search("Stop early; 45 by default.", metavar="SECONDS")] = None


@dataclass(frozen=True)
class FamilyOptions:
    """Which instances to generate."""

    family: Annotated[
        Text, _family("separate, crossing, crowded, fragmented or dense.", metavar="NAME")
    ] = None
    objects: Annotated[Count, _family("Objects in an instance.")] = None
    steps: Annotated[
        Text, _family("Steps in an instance; for files, as in compare.", metavar="N|SIDE")
    ] = None
    seed: Annotated[Count, _family("The first seed; 0 by default.")] = None
    count: Annotated[Count, _family("Instances; 20 by default.")] = None
    gaussian: Annotated[bool, _family("Make the estimates uncertain.", "--gaussian")] = False


def _witness_files(folder: Path) -> list[Path]:
    from ptgospa_cvx.gaps.witness import FILES

    return [folder / name for name in FILES]


@dataclass(frozen=True)
class WitnessOutput(OutputOptions):
    """Where a witness goes."""

    out: Annotated[
        Path | None,
        _output("Save both sets and their result here.", metavar="FOLDER"),
        OutputFolder(_witness_files, certain=True),
    ] = None
    plot: Plot = None


@dataclass(frozen=True)
class SurveyOutput(OutputOptions):
    """Where a survey goes."""

    out: Annotated[
        Path | None,
        _output("Save the table as .csv, or all as .json.", metavar="FILE"),
        OutputFile([".json", ".csv"]),
    ] = None
    plot: Plot = None


def search(options: SearchOptions, output: WitnessOutput) -> None:
    """Find two small sets whose exact value is far above the relaxed one."""
    from ptgospa_cvx import gaps

    _deliver(_run("searching", SolverOptions(), partial(gaps.search, **given(options))), output)


def shrink(
    truth: Annotated[Path, Argument(metavar="TRUTH", help="The ground truth's file.")],
    estimate: Annotated[Path, Argument(metavar="ESTIMATE", help="A tracker's file.")],
    what: Metric,
    solving: SolverOptions,
    reading: PairOptions,
    output: WitnessOutput,
) -> None:
    """Cut two files with a gap down to the few trajectories and steps that show it."""
    from ptgospa_cvx.cli.values import to_keywords
    from ptgospa_cvx.evaluation.request import Request

    keywords = to_keywords(what, solving)
    request = Request.of("ptgospa", keywords | given(reading), both=True)
    sides: Any = request.sets(request.open(truth, estimate), str(estimate))
    work = partial(_shrink, reading.strict, *sides, **keywords)
    _deliver(_run("shrinking", solving, work), output)


def survey(
    grid: Grid,
    family: FamilyOptions,
    solving: SolverOptions,
    reading: FileOptions,
    folders: FolderOptions,
    output: SurveyOutput,
    paths: Annotated[
        list[Path] | None, Argument(metavar="TRUTH ESTIMATE...", help="Folders or files.")
    ] = None,
) -> None:
    """Count and measure the gaps in your data or in a family, over a grid of parameters."""
    if bool(paths) == bool(family.family) or len(paths or []) == 1:
        raise InputError("give either a truth with its estimates, or --family")
    if family.family:
        refuse(reading, "applies to files, and none was given")

    from ptgospa_cvx import gaps
    from ptgospa_cvx.cli.values import to_keywords

    keywords = to_keywords(grid, solving)
    keywords |= {name: _numbers(name, keywords[name]) for name in _GRID.keys() & keywords.keys()}
    keywords |= given(family) | given(reading) | given(folders)
    keywords["sequences"] = keywords.pop("sequence", None) or None
    if family.steps is not None and family.steps.isdecimal():
        keywords["steps"] = int(family.steps)
    source = (paths[0], paths[1:]) if paths else (keywords.pop("family").lower(),)
    _deliver(_run(None, solving, partial(gaps.survey, *source, **keywords)), output)


for _command in (search, shrink, survey):
    app.command(cls=Command)(with_groups(_command))


def _shrink(strict: bool, *sides: Any, **keywords: Any) -> Any:
    """`gaps.shrink` under `--strict`, in whichever process runs the solver."""
    from ptgospa_cvx import gaps

    with watching(strict=strict):
        return gaps.shrink(*sides, **keywords)


def _numbers(name: str, text: str) -> list[float]:
    try:
        return [float(cell) for cell in text.split(",")]
    except ValueError:
        raise InputError(f"{flag(name)} takes numbers such as 50,100; got {text!r:.60}") from None


def _run(title: str | None, solving: SolverOptions, work: partial[Any]) -> Any:
    """Without a title there is no spinner, for work that draws its own bar."""
    from contextlib import nullcontext

    from ptgospa_cvx.cli.terminal.spinner import spinner
    from ptgospa_cvx.cli.terminal.stopping import stoppable

    with spinner(title) if title else nullcontext():
        return stoppable((solving.solver or "HIGHS").upper(), work)


def _deliver(found: Any, output: WitnessOutput | SurveyOutput) -> None:
    with deferring_ctrl_c():  # A witness is three files, which belong together.
        deliver(output, found.save, found.to_dict, partial(print, found))
    save(partial(write_picture, found.plot), output.plot, output.overwrite)
