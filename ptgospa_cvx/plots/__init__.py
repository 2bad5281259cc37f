"""Sets and results on Matplotlib axes.

Each plot takes an optional `ax` and returns the axes that it drew on. `report` and `average_terms`
make a figure, and `explore` an interactive page.

Ids are drawn as they are written, even `$x$` or `_a`. One of more than 15 characters loses its
middle.
"""

from ptgospa_cvx.plots.costs import comparison, terms
from ptgospa_cvx.plots.curves import average_terms, averages
from ptgospa_cvx.plots.explorer import Explorer, explore
from ptgospa_cvx.plots.landscapes import landscape
from ptgospa_cvx.plots.overview import report
from ptgospa_cvx.plots.parameter_grid import sweep
from ptgospa_cvx.plots.profile import performance_profile
from ptgospa_cvx.plots.scene import trajectories
from ptgospa_cvx.plots.statistics import ranking, reliability
from ptgospa_cvx.plots.timeline import assignments

__all__ = [
    "Explorer",
    "assignments",
    "average_terms",
    "averages",
    "comparison",
    "explore",
    "landscape",
    "performance_profile",
    "ranking",
    "reliability",
    "report",
    "sweep",
    "terms",
    "trajectories",
]
