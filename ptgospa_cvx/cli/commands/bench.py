"""`ptgospa bench`."""

import json
import logging
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit

from ptgospa_cvx.cli.delivery import save
from ptgospa_cvx.cli.groups import given, refuse
from ptgospa_cvx.cli.options import Count, Number, OutputOptions, option, ptgospa_options
from ptgospa_cvx.cli.read_options import FileOptions
from ptgospa_cvx.cli.targets import PICTURES, OutputFile, OutputFolder
from ptgospa_cvx.cli.terminal.help import COMMON
from ptgospa_cvx.errors import InputError, SolverError
from ptgospa_cvx.findings import flag

logger = logging.getLogger(__name__)

_common, _family, _runs, _output = (
    partial(option, panel) for panel in (COMMON, "Families", "Runs", "Output")
)
Names = list[str] | None

_WITH_MPS = {"method", "formulation", "mps", "as_json", "overwrite"}

# A family has its own c and gamma.
Metric: Any = ptgospa_options(
    c=Annotated[Number, _common("The cut-off; files need it.", "-c", "--c")],
    gamma=Annotated[Number, _common("The cost of a switch; files need it.")],
)


@dataclass(frozen=True)
class FamilyOptions:
    """Which instances to generate."""

    family: Annotated[
        Names,
        _family("separate, crossing, crowded, fragmented, dense; or hard.", metavar="NAMES"),
    ] = None
    objects: Annotated[Count, _family("Objects in an instance.")] = None
    steps: Annotated[Count, _family("Steps in an instance.")] = None
    seed: Annotated[Count, _family("The first instance's seed; 0 by default.")] = None
    count: Annotated[Count, _family("Instances of each family; 1 by default.")] = None
    gaussian: Annotated[bool, _family("Make the estimates uncertain.", "--gaussian")] = False


@dataclass(frozen=True)
class RunOptions:
    """Which runs to make on each instance."""

    solver: Annotated[
        Names, _runs("By default HIGHS, GLPK_MI and SCIP, if installed.", metavar="NAMES")
    ] = None
    method: Annotated[Names, _runs("exact, relaxed; both by default.", metavar="NAMES")] = None
    formulation: Annotated[
        Names, _runs("reduced (the default), sparse, full.", metavar="NAMES")
    ] = None
    plain: Annotated[bool, _runs("Also run the plain binary program.", "--plain")] = False
    tuned: Annotated[bool, _runs("Also run HIGHS with our settings.", "--tuned")] = False
    time_limit: Annotated[Number, _runs("For each run; 60 by default.", metavar="SECONDS")] = None
    seeds: Annotated[Count, _runs("Make each run with this many permutations and seeds.")] = None
    repeats: Annotated[Count, _runs("Make each run this many times.")] = None
    solver_option: Annotated[
        Names, _runs("An option of one solver; may be repeated.", metavar="SOLVER:KEY=VALUE")
    ] = None


@dataclass(frozen=True)
class BenchOutput(OutputOptions):
    """Where the figures go."""

    out: Annotated[
        Path | None,
        _output("Save the runs, as .csv.", metavar="FILE"),
        OutputFile([".csv"], resumable=True),
    ] = None
    resume: Annotated[bool, _output("Make only the runs that --out lacks.", "--resume")] = False
    summary: Annotated[
        Path | None, _output("Save the summary, as .tex.", metavar="FILE"), OutputFile([".tex"])
    ] = None
    plot: Annotated[
        Path | None,
        _output("Draw the performance profile, as .png, .pdf or .svg.", metavar="FILE"),
        OutputFile(PICTURES),
    ] = None
    mps: Annotated[
        Path | None,
        _output("Write the programs as MPS, and solve nothing.", metavar="FOLDER"),
        OutputFolder(lambda folder: folder.glob("*.mps")),
    ] = None


def bench(
    what: Metric,
    families: FamilyOptions,
    runs: RunOptions,
    reading: FileOptions,
    output: BenchOutput,
    paths: Annotated[
        list[Path] | None,
        Argument(metavar="TRUTH ESTIMATE", help="Files or folders; every family by default."),
    ] = None,
) -> None:
    """Time solvers, methods and formulations, on your files or on generated instances.

    An option that takes NAMES may be repeated, or given a list such as HIGHS,SCIP.

    The exit status is 1 only if runs disagree or none gives a value. `--json` prints `format`,
    `summary` and `runs`, each run with the columns of the CSV file.
    """
    if output.mps is not None and (unused := (given(runs) | given(output)).keys() - _WITH_MPS):
        raise InputError(f"{flag(min(unused))} does not apply, since --mps solves nothing")
    keywords = _run_keywords(runs)
    instances, choice = _instances(paths or [], what, families, reading)
    keywords |= choice
    if output.mps is None:
        _time(instances, keywords, output)
    else:
        _export(instances, keywords, output.mps, output)


def _split(lists: list[str]) -> list[str]:
    return [name.strip().lower() for each in lists for name in each.split(",")]


def _run_keywords(runs: RunOptions) -> dict[str, Any]:
    from ptgospa_cvx.cli.values import solver_options

    keywords = given(runs)
    for name in keywords.keys() & {"solver", "method", "formulation"}:
        keywords[name + "s"] = _split(keywords.pop(name))
    pairs: dict[str, list[str]] = {}
    for text in keywords.pop("solver_option", []):
        solver, colon, pair = text.partition(":")
        if not colon or "=" in solver:
            raise InputError(f"--solver-option takes SOLVER:KEY=VALUE here, got {text!r}")
        pairs.setdefault(solver.strip().upper(), []).append(pair)
    if pairs:
        keywords["solver_options"] = {name: solver_options(each) for name, each in pairs.items()}
    return keywords


def _instances(
    paths: list[Path], what: Any, families: FamilyOptions, reading: FileOptions
) -> tuple[Any, dict[str, Any]]:
    """What to run, and the keywords that make instances of it."""
    if not paths:
        refuse(reading, "applies to files, and none was given")
    elif not families.family:
        refuse(families, "applies to families; choose one with --family")
    pairs = _pairs(*paths) if paths else []

    from ptgospa_cvx.cli.values import to_keywords

    sizing = given(families)
    names = dict.fromkeys(_split(sizing.pop("family", [])))
    return [*pairs, *names] or None, {"reading": given(reading), **sizing, **to_keywords(what)}


def _pairs(truth: Path, *estimates: Path) -> list[Any]:
    """Each truth with its estimate, under the shortest name that tells it from the others."""
    if not estimates:
        raise InputError("give a truth and at least one estimate; --family chooses a family")

    from ptgospa_cvx.evaluation.dataset import Dataset

    pairs = Dataset.find(truth, estimates, None).pairs
    if pairs[0].alone:
        return [replace(pair, sequence="") for pair in pairs]
    return pairs if len(estimates) > 1 else [replace(pair, tracker="") for pair in pairs]


def _time(instances: Any, keywords: dict[str, Any], output: BenchOutput) -> None:
    from ptgospa_cvx import benchmarking
    from ptgospa_cvx.benchmarking.table import FORMAT, to_records
    from ptgospa_cvx.cli.bench_display import (
        print_agreement,
        print_runs,
        print_summary,
        write_profile,
        write_summary,
    )
    from ptgospa_cvx.cli.terminal.spinner import spinner
    from ptgospa_cvx.results.runs import PROOFS

    saving: dict[str, Any] = {
        name: getattr(output, name) for name in ("out", "overwrite", "resume")
    }
    with spinner("bench"):
        runs = benchmarking.bench(instances, **keywords, **saving)
    summary = benchmarking.summary(runs)
    made = runs[runs["status"] != "not_run"]
    try:
        if output.out and len(made):
            logger.info(f"wrote {output.out}")
        if len(made):
            save(partial(write_summary, summary), output.summary, output.overwrite)
            save(partial(write_profile, runs), output.plot, output.overwrite)
    finally:
        if output.as_json:
            tables = {"summary": to_records(summary), "runs": to_records(runs)}
            print(json.dumps({"format": FORMAT, **tables}))
        else:
            print_runs(made)
            print_summary(summary)
            print_agreement(made)
    if len(made) < len(runs):
        raise Exit(130)
    if runs[["value", "objective"]].isna().all(axis=None) and not runs["status"].isin(PROOFS).any():
        failure = InputError if (runs["status"] == "refused").all() else SolverError
        raise failure(
            f"no run gave a value: {runs['message'].iloc[0] or 'the time limit was reached'}"
        )
    if runs["disagree"].any():
        raise Exit(1)


def _export(instances: Any, keywords: dict[str, Any], folder: Path, output: BenchOutput) -> None:
    from ptgospa_cvx.benchmarking.export import FORMAT, export_mps
    from ptgospa_cvx.benchmarking.table import to_records
    from ptgospa_cvx.cli.terminal.tables import print_table

    files = export_mps(instances, folder, **keywords, overwrite=output.overwrite)
    if output.as_json:
        print(json.dumps({"format": FORMAT, "files": to_records(files)}))
        return
    shown = files.filter(["path", "variables", "constraints", "p", "scale", "objective"])
    print_table(list(shown), shown.itertuples(index=False))
    if "objective" in files:
        print("The objective of a model of the set hard is optimum * scale.", end=" ")
    if "objective" not in files or files["objective"].isna().any():
        print("The metric is (max(optimum, 0) * scale)^(1/p).", end=" ")
    print("Each file's head has its scale in full.")
