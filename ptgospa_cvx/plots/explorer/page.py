"""The plots and the tables behind them, put together as HTML."""

from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd
from bokeh.document import Document
from bokeh.embed import file_html
from bokeh.models import CustomJS
from bokeh.resources import Resources

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.plots.arguments import caveat, steps_of
from ptgospa_cvx.plots.drawing.marks import SIGMAS
from ptgospa_cvx.plots.explorer import figures
from ptgospa_cvx.plots.explorer.scene import Scene
from ptgospa_cvx.plots.explorer.views import KINDS, View, differences
from ptgospa_cvx.results.scores import Result, StepResult
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Ints

_SCRIPTS = ("tables", "marks", "viewport", "labels", "readout", "controls")
"""Each uses only those before it."""


def render(scene: Scene, views: list[View], title: str, notes: Sequence[str]) -> str:
    """The whole page, with Bokeh's own script inside it."""
    differing = differences(*views) if len(views) == 2 else pd.DataFrame({"step": []})
    plot, sources = figures.scene_plot(scene)
    timeline, over_time, cursor = figures.timeline(scene, len(differing) > 0)
    document = Document()
    document.add_root(plot)
    document.add_root(timeline)
    arguments = {
        "data": {**_data(scene, views), "differences": _columns(differing)},
        "sources": sources | over_time,
        "plots": {"scene": plot, "timeline": timeline, "cursor": cursor},
    }
    code = "\n".join(_text(f"scripts/{name}.js") for name in _SCRIPTS)
    document.js_on_event("document_ready", CustomJS(args=arguments, code=code))
    split = any(view.links["weight"].lt(1).any() for view in views)
    variables = {
        "heading": title,
        "summary": _summary(scene, views),
        "notes": notes,
        "steps": len(scene.steps),
        "compared": len(views) == 2,
        "terms": TERMS,
        "kinds": list(zip(KINDS, figures.COLOURS, strict=True))[: None if split else -1],
        "sigmas": SIGMAS if scene.states.query("cuboid == 0")["ux"].notna().any() else None,
    }
    inline = Resources("inline", log_level="warn")
    page = file_html(document, inline, template=_text("page.html"), template_variables=variables)
    return str(page)


def _data(scene: Scene, views: list[View]) -> dict[str, Any]:
    """What the script draws from. Every table is in order of step."""
    states = scene.states
    order = np.argsort(states["step"].to_numpy(), kind="stable")
    place = np.append(np.argsort(order), -1)  # A state's row once sorted; -1 stays -1.
    step = states["step"].to_numpy()
    before = np.where(step > 0, scene.find(states["track"].to_numpy(), step - 1), -1)
    return {
        "first": scene.steps.start - scene.origin,
        "moments": scene.moments(),
        "ids": scene.ids,
        "truths": scene.truths,
        "onLine": len(scene.axes) == 1,
        "terms": TERMS,
        "kinds": KINDS,
        "colours": figures.COLOURS,
        "font": f"{figures.FONT_SIZE} {figures.FONT}",
        "states": _columns(states.assign(before=place[before]).dropna(axis=1, how="all")),
        "views": [_view(view, order, place) for view in views],
    }


def _view(view: View, order: Ints, place: Ints) -> dict[str, Any]:
    links = view.links.assign(a=place[view.links["a"]], b=place[view.links["b"]])
    return {
        "kinds": view.kinds()[order].astype(np.uint8),
        "links": _columns(links),
        "charges": _columns(view.charges),
        "switches": _columns(view.switches()),
        "fractions": _columns(view.fractions()),
        "ranking": view.ranking(),
    }


def _columns(table: pd.DataFrame) -> dict[str, Any]:
    """Numbers as arrays, which Bokeh stores in binary, and text as lists."""
    table = table.sort_values("step", kind="stable") if len(table) else pd.DataFrame({"step": []})
    types = {"i": np.int32, "f": np.float64}
    return {
        name: each.to_numpy(types[each.dtype.kind]) if each.dtype.kind in types else each.tolist()
        for name, each in table.items()
    }


def _summary(scene: Scene, views: list[View]) -> str:
    """The values, their parameters, and what the page leaves out."""
    values, result = [], views[0].result
    for each in (view.result for view in views):
        method = each.method.capitalize() if isinstance(each, Result) else "Step by step,"
        values.append(
            f"{method} value {each.value:.8g}" + f" ({caveat(each)})" * bool(caveat(each))
        )
    sentences = [*values, f"{_parameters(result)}; the costs add up to the value to the power p"]
    if (whole := steps_of(result)) and whole != scene.steps:
        part, total = (words.span(each[0], each[-1]) for each in (scene.steps, whole))
        sentences.append(f"The value is over steps {total}, and this page shows {part}")
    if scene.placeless:
        sentences.append("These states have no positions, so each track is drawn in a lane")
    elif (size := max(each.dimension or 0 for each in scene.sets)) > len(scene.axes):
        sentences.append(f"The picture shows {len(scene.axes)} of {size} coordinates")
    return ". ".join(sentences) + "."


def _parameters(result: Result | StepResult) -> str:
    """`c`, `p`, `gamma`, the base metric, and whatever else is not as by default."""
    given = result.parameters.model_dump(mode="json", exclude_defaults=True)
    given = {"c": None, "p": result.parameters.p, **given}
    if isinstance(result, StepResult):
        del given["gamma"]
    return ", ".join(
        f"{name} = {value:.10g}" if isinstance(value, float) else f"{name} = {words.label(value)}"
        for name, value in given.items()
    )


def _text(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
