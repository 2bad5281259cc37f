"""The page's two plots. Their sources start empty, and the script fills them."""

from typing import Any

import numpy as np
from bokeh.models import (
    ColumnDataSource,
    HoverTool,
    Legend,
    LegendItem,
    PlainText,
    Span,
    WheelZoomTool,
)
from bokeh.models.dom import Div, ValueRef
from bokeh.plotting import figure

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.plots.drawing import style
from ptgospa_cvx.plots.explorer.scene import BOX, Scene
from ptgospa_cvx.support import words

COLOURS = (style.GREY, style.BLUE, style.ORANGE, style.RED, style.GREEN)
"""One for each of the `KINDS` of state."""

_YELLOW = style.FRACTIONAL["edgecolor"]
FONT_SIZE, FONT = "12px", "sans-serif"
"""Of the labels, which the script measures."""


def scene_plot(scene: Scene) -> tuple[Any, dict[str, Any]]:
    """The states of one step with their trails and links, and the sources of those."""
    plot = _figure("scene", "pan,box_zoom,reset,save")
    plot.add_tools(zoom := WheelZoomTool(zoom_on_axis=False))
    plot.toolbar.active_scroll = zoom
    frame = _frame(plot, scene)
    looks = ["colour", "alpha", "width"]
    sources = {
        "trails": _source("trails", "xs", "ys", *looks),
        "outlines": _source("outlines", "xs", "ys", *looks),
        "boxes": _source("boxes", *BOX, "dash", *looks),
        "links": _source("links", "x0", "y0", "x1", "y1", "dash", *looks),
        "states": _source("states", "x", "y", "size", "fill", "tip", *looks),
        "switches": _source("switches", "x", "y"),
        "labels": _source("labels", "x", "y", "text", "dx", "dy", "colour"),
        "leaders": _source("leaders", "x", "y", "toX", "toY", "colour"),
        "differing": _source("differing", "x", "y"),
    }
    trails, outlines, boxes, links, states, switches, labels, leaders, differing = sources.values()
    plot.scatter("x", "y", 28, color=_YELLOW, alpha=0.5, line_color=None, source=differing)
    line = {"line_color": "colour", "line_alpha": "alpha", "line_width": "width"}
    plot.multi_line("xs", "ys", line_join="round", source=trails, **line)
    plot.patches("xs", "ys", fill_color="colour", fill_alpha=0.08, source=outlines, **line)
    plot.quad(
        **{edge: edge for edge in BOX}, fill_color=None, line_dash="dash", source=boxes, **line
    )
    plot.segment("x0", "y0", "x1", "y1", line_dash="dash", source=links, **line)
    dots = plot.scatter(
        "x", "y", "size", fill_color="colour", fill_alpha="fill", source=states, **line
    )
    plot.scatter("x", "y", 22, marker="x", color=style.INK, line_width=2, source=switches)
    plot.segment("x", "y", "toX", "toY", line_color="colour", line_width=0.7, source=leaders)
    text = {"text_font_size": FONT_SIZE, "text_font": {"value": FONT}, "text_color": "colour"}
    place = {"x_offset": "dx", "y_offset": "dy", "text_baseline": "middle"}
    ground = {"background_fill_color": "white", "background_fill_alpha": 0.8}
    plot.text("x", "y", "text", source=labels, **text, **place, **ground)
    dots.glyph.hit_dilation = 1.8
    # A template in HTML would not do: Bokeh 3.6 puts a field into one without escaping it.
    tip = Div(children=[ValueRef(field="tip")], style={"white-space": "pre", "margin": "2px"})
    plot.add_tools(HoverTool(renderers=[dots], tooltips=tip, visible=False))
    return plot, {**sources, "frame": frame}


def timeline(scene: Scene, differ: bool) -> tuple[Any, dict[str, Any], Any]:
    """The five terms, stacked, with the plot's sources and the line that marks the step."""
    first = scene.steps.start - scene.origin
    plot = _figure(
        "timeline",
        "xpan,xwheel_zoom,reset",
        x_range=(first - 0.5, first + len(scene.steps) - 0.5),
        active_scroll="xwheel_zoom",
    )
    plot.x_range.bounds, plot.y_range.start = "auto", 0
    plot.yaxis.axis_label, plot.yaxis.ticker.desired_num_ticks = "cost", 3
    plot.yaxis.formatter.power_limit_high = 8
    if scene.origin:
        plot.xaxis.axis_label = scene.step_label
    _integer_steps(plot.xaxis)
    # Bokeh never finishes drawing an area that has no points.
    source = ColumnDataSource({column: [0, 0] for column in ("edge", *TERMS)}, name="terms")
    items = []
    for below, term in zip((0, *TERMS[:-1]), TERMS, strict=True):
        look = {"step_mode": "after", "color": style.TERM_COLOURS[term]}
        area = plot.varea_step("edge", below, term, source=source, **look)
        items.append(LegendItem(label={"value": term}, renderers=[area]))
    spans = _source("strips", "x0", "x1")
    if differ:
        strips = plot.vstrip("x0", "x1", source=spans, color=_YELLOW, alpha=0.25, level="underlay")
        items.append(LegendItem(label="exact and relaxed differ", renderers=[strips]))
    plain = {"border_line_color": None, "padding": 0, "margin": 2, "spacing": 14}
    plot.add_layout(
        Legend(items=items, orientation="horizontal", location="left", **plain), "above"
    )
    cursor = Span(dimension="height", line_color=style.VERMILION, line_width=2, level="overlay")
    plot.add_layout(cursor)
    return plot, {"terms": source, "strips": spans}, cursor


def _figure(name: str, tools: str, **more: Any) -> Any:
    plot = figure(name=name, tools=tools, sizing_mode="stretch_both", min_border_left=70, **more)
    plot.toolbar.logo = None
    plot.grid.grid_line_color = "#F2F2F2"
    plot.axis.axis_line_color = plot.axis.major_tick_line_color = style.SILVER
    plot.axis.minor_tick_line_color, plot.axis.axis_label_text_font_style = None, "normal"
    return plot


def _frame(plot: Any, scene: Scene) -> Any:
    """Fit the axes to two unseen corners, so that they stay still while the steps go by."""
    states, names = scene.states, [scene.step_label, *scene.axes][-2:]
    corners = {}
    for axis, edges in (("x", BOX[::2]), ("y", BOX[1::2])):
        reach = np.hypot(states["u" + axis], states["v" + axis]).median()  # Some are huge.
        values = np.concatenate([states[axis] + np.nan_to_num(reach) * sign for sign in (-1, 1)])
        values = np.append(values, states[edges]) if len(states) else np.zeros(1)
        low, high = np.nanmin(values), np.nanmax(values)
        corners[axis] = [low - (low == high), high + (low == high)]
    source = ColumnDataSource(corners)
    plot.x_range.renderers = plot.y_range.renderers = [
        plot.scatter("x", "y", source=source, alpha=0)
    ]
    plot.xaxis.axis_label, plot.yaxis.axis_label = (PlainText(words.label(n)) for n in names)
    plot.match_aspect = len(scene.axes) == 2
    plot.y_range.flipped = bool(states["left"].notna().any())  # Pixels count downwards.
    if len(scene.axes) == 1:
        _integer_steps(plot.xaxis)
    return source


def _integer_steps(axis: Any) -> None:
    axis.ticker.min_interval, axis.formatter.use_scientific = 1, False


def _source(name: str, *columns: str) -> Any:
    return ColumnDataSource({column: [] for column in columns}, name=name)
