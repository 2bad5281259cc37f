"""A landscape as one HTML page."""

import json
from functools import partial
from typing import Any

from ptgospa_cvx import plots
from ptgospa_cvx.evaluation.report import render
from ptgospa_cvx.evaluation.report.pictures import plotted
from ptgospa_cvx.landscapes.point import bounds_at, least_first, verdict
from ptgospa_cvx.landscapes.results import Board
from ptgospa_cvx.landscapes.saving import Answer, to_record
from ptgospa_cvx.support import words
from ptgospa_cvx.support.paths import with_relative_paths


def page(result: Answer, at: tuple[float, float] | None = None) -> str:
    """The findings and their picture; for a board each tracker's value; and how they came about."""
    run = with_relative_paths(to_record(result)["run"])
    parts: dict[str, Answer] = {}
    if isinstance(result, Board):
        # Trackers whose folders have one name go by their paths.
        names = dict(zip(result.run.get("estimates", ()), run.get("estimates", ()), strict=True))
        landscapes = {names.get(name, name): own for name, own in result.landscapes.items()}
        result = Board(landscapes, {names.get(n, n): own for n, own in result.incomplete.items()})
        parts = {f"The value of {name}": own for name, own in landscapes.items()}
    pictures = [
        (words.label(heading, 100), plotted(partial(plots.landscape, each, at=at), 4.5))
        for heading, each in {"Over the range": result, **parts}.items()
        if each._domain.free
    ]
    values = {"card": result._card(), "pictures": pictures, "warnings": run.pop("warnings", [])}
    point = _point(result, *at) if at else None
    facts = json.dumps(run, indent=1, ensure_ascii=False)
    return render("landscape.html", {"autoescape": True}, **values, point=point, facts=facts)


def _point(result: Answer, c: float, gamma: float) -> dict[str, Any]:
    """The user's own point in words, and for a board every tracker's bounds, the least first."""
    trackers = bounds_at(result, c, gamma) if isinstance(result, Board) else {}
    rows = [
        [words.label(name, 60), f"{lower:.8g}", f"{upper:.8g}"]
        for name, (lower, upper) in least_first(trackers)
    ]
    heading = f"At your point, c = {c:.10g} and gamma = {gamma:.10g}"
    return {"heading": heading, "verdict": verdict(result, c, gamma), "rows": rows}
