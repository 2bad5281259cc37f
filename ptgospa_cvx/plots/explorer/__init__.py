"""A scene to move through, as one HTML page. Bokeh is imported only when a page is made."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from importlib.util import find_spec

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.plots.arguments import Scored, Steps, assigned, steps_of, window
from ptgospa_cvx.plots.drawing.cloud import Dims
from ptgospa_cvx.plots.explorer.scene import Scene
from ptgospa_cvx.plots.explorer.views import View
from ptgospa_cvx.results.scores import Comparison
from ptgospa_cvx.support.atomic import PathLike, write_text
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import DRAWING, TWO_SETS


@dataclass(frozen=True, repr=False)
class Explorer:
    """A page that needs no server and no network. A notebook shows it as a cell's output."""

    html: str

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """Write the page as an HTML file, atomically."""
        write_text(path, self.html, overwrite=overwrite)

    def __repr__(self) -> str:
        return f"Explorer({len(self.html) / 1e6:.1f} MB; save(path) writes the page)"

    def _repr_html_(self) -> str:
        # In a frame, the page needs no extension and cannot clash with the notebook's own Bokeh.
        size = 'width="100%" height="800" style="border: 0"'
        return f'<iframe title="A scene to explore" {size} srcdoc="{escape(self.html)}"></iframe>'


@documented(TWO_SETS, DRAWING)
def explore(
    truth: TrajectorySet,
    estimate: TrajectorySet,
    result: Scored,
    *,
    steps: Steps = None,
    dims: Dims = None,
    title: str = "Truth and estimate",
    notes: Sequence[str] = (),
) -> Explorer:
    """An interactive page that shows, step by step, where a result's costs arise.

    It needs the extra `explore`.

    Args:
        result: The score of `truth` against `estimate`. Given a comparison, the page flips
            between the exact and the relaxed assignment.
        steps: The first and the last step to show; by default all. A scene too large for one page
            needs them. The assignment and its costs remain those of the whole sequence.
        title: The page's heading.
        notes: Lines to show under the heading, such as warnings about the input.

    Returns:
        An `Explorer`. A notebook shows it, and its `save` writes it as one HTML file.

    Example:
        >>> import ptgospa_cvx as pt
        >>> truth, estimate, parameters = pt.examples.integrality_gap()
        >>> both = pt.compare(truth, estimate, **parameters)
        >>> pt.plots.explore(truth, estimate, both).save("explore.html")
    """
    require_bokeh()
    from ptgospa_cvx.plots.explorer.page import render

    both = [result.exact, result.relaxed] if isinstance(result, Comparison) else [result]
    results = [assigned(each) for each in both]
    shown = window(steps, steps_of(results[0])) or range(1)  # Empty sets get one empty step.
    scene = Scene(truth, estimate, shown, dims)
    views = [View(scene, each) for each in results]
    return Explorer(render(scene, views, title, [notes] if isinstance(notes, str) else notes))


def require_bokeh() -> None:
    """Name the extra if it is missing. Call it before long work, to fail early."""
    if find_spec("bokeh") is None:
        raise InputError("a page to explore needs Bokeh: pip install 'ptgospa-cvx[explore]'")
