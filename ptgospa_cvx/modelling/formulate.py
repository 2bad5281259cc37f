"""From two sets to their model."""

from typing import Unpack

from ptgospa_cvx.metrics.arguments import MetricOptions, allowing, check_sides, parse
from ptgospa_cvx.modelling.model import Model
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.models.settings import Formulation, Method, Settings
from ptgospa_cvx.probes import probed_costs
from ptgospa_cvx.support.docstrings import documented
from ptgospa_cvx.support.keywords import ALLOW, DISTANCE, TWO_SETS, WEIGHTS


@documented(TWO_SETS, DISTANCE, WEIGHTS, ALLOW)
@allowing
def formulate(
    truth: TrajectorySet,
    estimate: TrajectorySet,
    *,
    c: float,
    gamma: float,
    p: float = 2,
    method: Method = "exact",
    formulation: Formulation = "reduced",
    **options: Unpack[MetricOptions],
) -> Model:
    """State the metric as a model in CVXPY, which you can look into, change and solve.

    Nothing is solved yet. The solver and its limits are chosen in the model's `solve`.

    Args:
        method: "exact" makes each weight of the assignment 0 or 1, and "relaxed" lets it lie
            between.
        formulation: "reduced", "sparse" or "full". Take "sparse" if you mean to change the model,
            since the reductions assume that nothing is changed.
        **options: More keywords, which `help` lists with all the other arguments.

    Returns:
        A `Model`, with the `constraints` and the `objective` that you may change.

    Example:
        What the scene costs as it is, and what it costs if no switch is allowed:

        >>> import ptgospa_cvx as pt
        >>> truth, estimate, _ = pt.examples.integrality_gap()
        >>> model = pt.formulate(truth, estimate, c=10, gamma=8, p=1, formulation="sparse")
        >>> round(model.solve().objective, 6)
        43.0
        >>> model.constraints["no switches"] = model.switches <= 0
        >>> round(model.solve().objective, 6)
        45.0
    """
    if unused := sorted(options.keys() & Settings.model_fields.keys()):
        raise TypeError(f"formulate solves nothing, so it takes no keyword {unused[0]!r}")
    check_sides(truth, estimate, mixtures=False)
    parameters, settings, _ = parse(
        c=c, gamma=gamma, p=p, method=method, formulation=formulation, **options
    )
    return Model(probed_costs(truth, estimate, parameters), settings)
