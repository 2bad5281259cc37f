"""A landscape as one HTML page."""

import json
from functools import partial

from ptgospa_cvx import plots
from ptgospa_cvx.evaluation.report import render
from ptgospa_cvx.evaluation.report.pictures import plotted
from ptgospa_cvx.landscapes.results import Board
from ptgospa_cvx.landscapes.saving import Answer, to_record
from ptgospa_cvx.support import words
from ptgospa_cvx.support.paths import with_relative_paths


def page(result: Answer, at: tuple[float, float] | None = None) -> str:
    """The findings and their picture; for a board each tracker's value; and how they came about."""
    drawn: dict[str, Answer] = {"Over the range": result}
    if isinstance(result, Board):
        drawn |= {f"The value of {name}": own for name, own in result.landscapes.items()}
    pictures = [
        (words.label(heading, 100), plotted(partial(plots.landscape, each, at=at), 4.5))
        for heading, each in drawn.items()
        if each._domain.free
    ]
    run = with_relative_paths(to_record(result)["run"])
    values = {"card": result._card(), "pictures": pictures, "warnings": run.pop("warnings", [])}
    facts = json.dumps(run, indent=1, ensure_ascii=False)
    return render("landscape.html", {"autoescape": True}, **values, facts=facts)
