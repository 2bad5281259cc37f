"""Landscapes as JSON: the format `ptgospa-landscape/1`."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field, FiniteFloat, ValidationError

from ptgospa_cvx.errors import InputError, explain
from ptgospa_cvx.files.decoding import read_text
from ptgospa_cvx.files.json_text import plain
from ptgospa_cvx.landscapes.domain import Domain, ends_of
from ptgospa_cvx.landscapes.paths import Paths
from ptgospa_cvx.landscapes.results import Board, Landscape
from ptgospa_cvx.landscapes.spec import FINEST
from ptgospa_cvx.landscapes.surface import Solve, Surface
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.results.saving import versions
from ptgospa_cvx.support.atomic import PathLike

FORMAT = "ptgospa-landscape/1"

Answer = Landscape | Board | Paths


class _Surface(BaseModel):
    tolerance: Annotated[FiniteFloat, Field(gt=0)]
    stop: Literal["time_limit", "interrupted"] | None
    solves: list[Solve]


class _Run(BaseModel, extra="allow"):
    metric: str
    parameters: dict[str, Any]


class _Record(BaseModel):
    """What is read back. The rest of a file is derived from it, for other programs."""

    format: Literal["ptgospa-landscape/1"]
    kind: Literal["landscape", "board", "paths"]
    run: _Run
    landscapes: Annotated[dict[str, _Surface], Field(min_length=1)]
    incomplete: dict[str, str] = {}


def to_record(result: Answer) -> dict[str, Any]:
    """Plain values for JSON: the findings, then the solves that prove them."""
    own = {"estimate": result} if isinstance(result, Landscape) else result.landscapes
    names = {
        Landscape: ("status", "width"),
        Board: ("shares", "undecided", "incomplete"),
        Paths: ("status", "intervals", "exact", "relaxed"),
    }
    findings = {name: getattr(result, name) for name in names[type(result)]}
    if isinstance(result, Board):
        findings["shares"] = result.shares.to_dict()
    landscapes = {
        name: {
            "tolerance": each.tolerance,
            "width": each.width,
            "stop": each._stop,
            "solves": [solve._asdict() for solve in each._surface.solves],
        }
        for name, each in own.items()
    }
    kind, run = type(result).__name__.lower(), {"versions": versions(), **result.run}
    return dict(
        plain({"format": FORMAT, "kind": kind, **findings, "run": run, "landscapes": landscapes})
    )


def load_landscape(path: PathLike) -> Answer:
    """Open a landscape, a board or paths that were saved.

    Args:
        path: The JSON file that `save_result` or the command's `--out` wrote.

    Returns:
        The `Landscape`, `Board` or `Paths`, which gives its bounds without any new solve.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, unbroken, broken, _ = pt.examples.figure_one()
        >>> pt.save_result(pt.landscape(truth, broken, c=5, gamma=(1, 4)), "example-range.json")
        >>> lower, upper = pt.load_landscape("example-range.json").bounds(c=5, gamma=2)
        >>> print(f"{upper:.2f}")
        3.21
    """
    text = read_text(path)
    try:
        record = _Record.model_validate_json(text)
        run, given = record.run.model_dump(), record.run.parameters
        c, gamma = (ends_of(name, given[name]) for name in ("c", "gamma"))
        domain = Domain(c, gamma, Parameters(c=c[1], gamma=gamma[1], p=given["p"]).p)
        own = {
            name: Landscape(_rebuilt(domain, each.solves), each.tolerance, each.stop, run)
            for name, each in record.landscapes.items()
        }
        if record.kind == "paths":
            return Paths({name: own[name] for name in ("exact", "relaxed")})
        return Board(own, record.incomplete) if record.kind == "board" else own["estimate"]
    except (LookupError, TypeError, ValueError) as error:
        cause = explain(error) if isinstance(error, ValidationError) else error
        raise InputError(f"{path}: this is no {FORMAT} file, or a damaged one ({cause})") from None


def _rebuilt(domain: Domain, solves: list[Solve]) -> Surface:
    surface = Surface.of(domain)
    for solve in solves:
        domain.points(solve.c, solve.gamma)
        if not all(0 <= amount < float("inf") for amount in (solve.floor, *solve.plane)):
            raise InputError("a solve has an amount that is negative or not finite")
        surface = surface.add(solve)
    floors = [solve.floor ** (1 / domain.p) for solve in solves]
    if (surface.bounds(surface.solved)[1] * (1 + FINEST) < floors).any():
        raise InputError("the solves contradict each other")
    return surface
