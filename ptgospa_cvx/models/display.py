"""Trajectories, sets, mixtures and parameters as text and HTML."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ptgospa_cvx.support import words
from ptgospa_cvx.support.card import Card

if TYPE_CHECKING:
    from ptgospa_cvx.models import Hypothesis, Parameters, Trajectory
    from ptgospa_cvx.models.collection import Collection

_ROWS = 8
_COORDINATES = 6


def trajectory_card(trajectory: Trajectory) -> Card:
    """The first states of a trajectory."""
    steps = words.span(trajectory.start, trajectory.end)
    rows = []
    for index, existence in enumerate(trajectory.probability[:_ROWS]):
        cells = [str(trajectory.start + index), f"{existence:.6g}"]
        cells.append(_vector(trajectory.mean[index]) if existence else "")
        if trajectory.cov is not None:
            cells.append(_vector(abs(trajectory.cov[index].diagonal()) ** 0.5) if existence else "")
        rows.append(cells)
    header = ["step", "existence", "mean"] + ["standard deviation"] * (trajectory.cov is not None)
    title = f"Trajectory {words.label(trajectory.id)}: steps {steps}"
    return Card(title, header, rows, _rest(len(trajectory.mean), "step", "steps"))


def collection_card(collection: Collection) -> Card:
    """The first trajectories of a set, or the heaviest hypotheses of a mixture."""
    hypotheses: Sequence[Hypothesis] | None = getattr(collection, "hypotheses", None)
    if hypotheses is None:
        header = ["id", "steps", "states", "existence", "density"]
        rows = [_trajectory_row(each) for each in collection.distinct[:_ROWS]]
        notes = _rest(len(collection.distinct), "trajectory", "trajectories")
    else:
        header = ["hypothesis", "weight", "trajectories"]
        ranked = sorted(enumerate(hypotheses), key=lambda entry: -entry[1].weight)[:_ROWS]
        rows = [[str(n), f"{one.weight:.4g}", f"{len(one.trajectories):,}"] for n, one in ranked]
        notes = _rest(len(hypotheses), "hypothesis", "hypotheses")
    if collection.dims:
        notes.append(f"Coordinates: {_listed(map(words.label, collection.dims))}.")
    if grid := collection.grid:
        unit = " s since 1970" if grid.dates else ""
        notes.append(f"Step k is at time {grid.origin:.15g} + {grid.dt:.10g} k{unit}.")
    return Card(repr(collection), header, rows, notes)


def _trajectory_row(trajectory: Trajectory) -> list[str]:
    existence = trajectory.probability[trajectory.present]
    ends = (existence.min(), existence.max()) if len(existence) else (0,)
    return [
        words.label(trajectory.id),
        words.span(trajectory.start, trajectory.end),
        f"{len(existence):,}",
        " to ".join(dict.fromkeys(f"{end:.6g}" for end in ends)),
        "point" if trajectory.cov is None else "Gaussian",
    ]


def _vector(values: Iterable[float]) -> str:
    return _listed(f"{value:.6g}" for value in values)


def _listed(texts: Iterable[str]) -> str:
    listed = list(texts)
    return ", ".join(listed[:_COORDINATES] + ["..."] * (len(listed) > _COORDINATES))


def _rest(total: int, one: str, many: str) -> list[str]:
    more = total - _ROWS
    return [f"And {words.count(more, f'more {one}', f'more {many}')}."] if more > 0 else []


def describe_parameters(given: Parameters, *, alpha: float | None = None) -> str:
    """`c`, `p`, `gamma` and each option that is set. A metric of single steps has `alpha`."""
    last = {"gamma": given.gamma} if alpha is None else {"alpha": alpha}
    fields = type(given).model_fields
    changed = {name for name, value in given if value != fields[name].default}
    options = given.model_dump(mode="json", include=changed - {"c", "p", "gamma"})
    shown = {"c": given.c, "p": given.p, **last, **options}
    return ", ".join(
        name if name.endswith("_weights") else f"{name}={_setting(value)}"
        for name, value in shown.items()
    )


def _setting(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_setting, value))}]"
    return f"{value:.10g}" if isinstance(value, float) else words.label(value)
