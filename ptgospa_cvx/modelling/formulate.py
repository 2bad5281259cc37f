"""From two sets to their model."""

from typing import Unpack

from ptgospa_cvx.metrics.arguments import MetricOptions, allowing, check_sides, parse
from ptgospa_cvx.modelling.model import Model
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.models.settings import Formulation, Method, Settings
from ptgospa_cvx.probes import probed_costs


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
    """State the metric as a model in CVXPY, without solving it.

    To change the model, take `formulation="sparse"`. The other keywords are those of `ptgospa`,
    but for those that say how to solve, which go to the model's `solve`.
    """
    if unused := sorted(options.keys() & Settings.model_fields.keys()):
        raise TypeError(f"formulate solves nothing, so it takes no keyword {unused[0]!r}")
    check_sides(truth, estimate, mixtures=False)
    parameters, settings, _ = parse(
        c=c, gamma=gamma, p=p, method=method, formulation=formulation, **options
    )
    return Model(probed_costs(truth, estimate, parameters), settings)
