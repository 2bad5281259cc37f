"""`ptgospa landscape`."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from ptgospa_cvx.cli.commands.scoring import Estimates, Truth
from ptgospa_cvx.cli.delivery import deliver, write_picture
from ptgospa_cvx.cli.groups import given
from ptgospa_cvx.cli.options import (
    FolderOptions,
    Method,
    MetricOptions,
    Number,
    OutputOptions,
    SolverOptions,
    Text,
    option,
    ptgospa_options,
)
from ptgospa_cvx.cli.read_options import PairOptions
from ptgospa_cvx.cli.targets import PICTURES, OutputFile
from ptgospa_cvx.cli.terminal.help import COMMON
from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.support.signals import deferring_ctrl_c

_common = partial(option, COMMON)

Metric: Any = ptgospa_options(
    c=Annotated[Text, _common("The cut-off, or a range as 10:100.", "-c", "--c", metavar="RANGE")],
    gamma=Annotated[Text, _common("The cost of a switch, or a range.", metavar="RANGE")],
    metric=Annotated[Text, option("Metric", "ptgospa or tgospa.", "--metric", metavar="NAME")],
    threshold=MetricOptions.__annotations__["threshold"],
)


@dataclass(frozen=True)
class LandscapeOptions(OutputOptions):
    """What to prove, and where it goes."""

    tolerance: Annotated[Number, _common("The width of the bounds; 0.01 by default.")] = None
    gaps: Annotated[
        bool, _common("At one c, give the exact and relaxed paths and their gaps.", "--gaps")
    ] = False
    at: Annotated[Text, _common("Show and mark your own point.", metavar="C,GAMMA")] = None
    out: Annotated[
        Path | None,
        _common("Save it, as .json, .html, .png, .pdf or .svg.", metavar="FILE"),
        OutputFile([".json", ".html", *PICTURES]),
    ] = None


def landscape(
    truth: Truth,
    estimate: Estimates,
    what: Metric,
    own: LandscapeOptions,
    solving: SolverOptions,
    reading: PairOptions,
    folders: FolderOptions,
    method: Method = None,
) -> None:
    """Prove the value, or the best tracker, over a range of c and gamma.

    A time limit is for the whole run. Past it, or after Ctrl-C, the bounds are true but wider.
    """
    asked: dict[str, Any] = {"gaps": own.gaps}
    for name in ("c", "gamma"):
        asked[name] = _numbers(getattr(what, name), ":", f"--{name} takes a number or LOW:HIGH")
    if own.tolerance is not None or not own.gaps:
        asked["tolerance"] = 0.01 if own.tolerance is None else own.tolerance
    at: Any = None if own.at is None else _numbers(own.at, ",", "--at takes C,GAMMA", least=2)

    from ptgospa_cvx.cli.terminal.stopping import exit_if_stuck
    from ptgospa_cvx.cli.values import to_keywords
    from ptgospa_cvx.evaluation.landscapes import DatasetLandscapes

    keywords = to_keywords(what, solving, method=method) | given(reading)
    del keywords["c"], keywords["gamma"]
    keywords |= {"sequences": folders.sequence or None, "truth_file": folders.truth_file}
    landscapes = DatasetLandscapes(truth, estimate, asked, **keywords)
    if at:
        landscapes.spec.domain.points(*at)
    if own.out and own.out.suffix.lower() in PICTURES and not landscapes.spec.domain.free:
        raise InputError("a picture needs a range of c or of gamma, such as -c 10:100")
    landscapes.read(folders.jobs, folders.scheduler, True)

    @deferring_ctrl_c()
    def finish() -> None:
        incomplete = landscapes.incomplete if len(estimate) > 1 else None
        _deliver(landscapes.refinement.result(landscapes.run, incomplete), own, at)

    with suppress(KeyboardInterrupt), exit_if_stuck(finish):
        landscapes.refinement.run(folders.jobs, folders.scheduler, True)
    finish()
    if landscapes.refinement.stop == "interrupted":
        raise KeyboardInterrupt
    if landscapes.incomplete:
        raise InputError(
            f"{', '.join(landscapes.incomplete)} took no part; --sequence chooses a subset"
        )


def _numbers(text: str | None, separator: str, form: str, least: int = 1) -> tuple[float, ...]:
    try:
        numbers = tuple(map(float, (text or "").split(separator)))
    except ValueError:
        numbers = ()
    if not least <= len(numbers) <= 2:
        raise InputError(f"{form}, " + ("and is needed" if text is None else f"got {text!r:.60}"))
    return numbers


def _deliver(result: Any, own: LandscapeOptions, at: tuple[float, float] | None) -> None:
    from ptgospa_cvx.cli.terminal.tables import print_table
    from ptgospa_cvx.evaluation.saving import save_landscape
    from ptgospa_cvx.files.json_text import plain
    from ptgospa_cvx.landscapes.point import bounds_at, least_first, verdict
    from ptgospa_cvx.landscapes.results import Board
    from ptgospa_cvx.landscapes.saving import to_record

    for caveat in result._caveats():
        warn(caveat, about_input=False)
    there = bounds_at(result, *at) if at else {}
    point = {"at": {"c": at[0], "gamma": at[1], "bounds": plain(there)}} if at else {}
    write = partial(save_landscape, result, at=at)
    if own.out and own.out.suffix.lower() in PICTURES:
        from ptgospa_cvx import plots

        write = partial(write_picture, lambda: plots.landscape(result, at=at).figure)

    def show() -> None:
        print(result)
        if at:
            print(f"\nAt c = {at[0]:g} and gamma = {at[1]:g}:")
            rows = [[name, *ends] for name, ends in least_first(there)]
            print_table(["", "lower bound", "upper bound"], rows)
            if isinstance(result, Board):
                print(verdict(result, *at))

    deliver(own, write, lambda: to_record(result) | point, show)
