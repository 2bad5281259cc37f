"""One result's assignment and costs, laid over a scene."""

import numpy as np
import pandas as pd

from ptgospa_cvx.costs.decomposition import TERMS, Charges, step_charges
from ptgospa_cvx.costs.states import States
from ptgospa_cvx.costs.table import Costs
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.plots.arguments import steps_of
from ptgospa_cvx.plots.explorer.scene import SIDES, Scene
from ptgospa_cvx.results.scores import Result, StepResult
from ptgospa_cvx.support import words
from ptgospa_cvx.support.arrays import Ints, expand, sum_by

KINDS = ("matched truth", "matched estimate", "missed", "false", "partly matched")

_NOT_THESE = "the result is not the score of this truth against this estimate"


class View:
    """Tables with the scene's numbers for tracks and steps.

    `links` has the assigned pairs of states, by their rows `a` and `b` in the scene, with a
    `distance` if they are closer than `c`. `charges` has every cost, and the tracks it falls on.
    """

    def __init__(self, scene: Scene, result: Result | StepResult) -> None:
        if result.per_step is None:
            raise InputError("a page shows the five terms, and only alpha = 2 splits into them")
        self.scene, self.result = scene, result
        matches = self._numbered(result.matches)
        a, b = (scene.find(matches[side].to_numpy(), matches["step"].to_numpy()) for side in SIDES)
        if (a < 0).any() or (b < 0).any():
            raise InputError(_NOT_THESE)
        self.matches = matches.assign(a=a, b=b)
        self.links = self._links()
        self.charges = self._charges()
        # The page sums the charges itself, so they must give what the result says.
        terms = result.per_step.reindex(scene.steps, columns=TERMS, fill_value=0).to_numpy()
        cell = self.charges["step"] * len(TERMS) + self.charges["term"]
        summed = sum_by(cell.to_numpy(), self.charges["amount"].to_numpy(), terms.size)
        if not np.allclose(summed, terms.ravel(), rtol=1e-6, atol=0):
            raise InputError(_NOT_THESE)

    def kinds(self) -> Ints:
        """Which of the `KINDS` each state is."""
        ends = self.matches[["a", "b"]].to_numpy().ravel()
        weight = sum_by(ends, self.matches["weight"].to_numpy().repeat(2), len(self.scene.states))
        side = (self.scene.states["track"] >= self.scene.truths).to_numpy(np.int64)
        return np.select([weight > 1 - 1e-9, weight == 0], [side, 2 + side], 4)

    def ranking(self) -> list[tuple[int, str]]:
        """Each track's number and its line in the list, the costliest first."""
        scene, ends = self.scene, _by_track(self.charges)
        tracks = np.union1d(scene.states["track"], ends["track"])
        costs = ends.groupby("track")["amount"].sum().reindex(tracks, fill_value=0)
        return [
            (int(track), f"{SIDES[track >= scene.truths]} {scene.ids[track]}: {cost:,.7g}")
            for track, cost in costs.sort_values(ascending=False, kind="stable").items()
        ]

    def switches(self) -> pd.DataFrame:
        """Each switch in words, with the tracks that it concerns; -1 stands for none."""
        if not isinstance(self.result, Result):
            return pd.DataFrame({"step": []})
        table = self._in_window(self.result.switches)
        tracks = {"truth": self.scene.tracks("truth", table["truth"])}
        for end in ("before", "after"):
            known = table[end].notna().to_numpy()
            tracks[end] = np.full(len(table), -1)
            tracks[end][known] = self.scene.tracks("estimate", table[end][known])
        texts = [
            f"truth {words.label(truth)}: {_estimate(before)} → {_estimate(after)}"
            for truth, before, after in table[["truth", "before", "after"]].to_numpy()
        ]
        return pd.DataFrame({"step": table["step"], **tracks, "text": texts})

    def fractions(self) -> pd.DataFrame:
        """Each pair whose weight is fractional, from `step` to `last`, even while it is absent."""
        if not isinstance(self.result, Result):
            return pd.DataFrame({"step": []})
        spans, steps = self._numbered(self.result.assignments), self.scene.steps
        shown = (spans["last"] >= steps.start) & (spans["first"] < steps.stop)
        spans = spans[shown & (spans["weight"] % 1 > 0)]
        first, last = (spans[end].clip(steps[0], steps[-1]) - steps[0] for end in ("first", "last"))
        return spans[[*SIDES, "weight"]].assign(step=first, last=last)

    def _in_window(self, table: pd.DataFrame) -> pd.DataFrame:
        table = table.assign(step=table["step"] - self.scene.steps.start)
        return table[table["step"].between(0, len(self.scene.steps) - 1)]

    def _numbered(self, table: pd.DataFrame) -> pd.DataFrame:
        table = self._in_window(table) if "step" in table else table
        return table.assign(**{side: self.scene.tracks(side, table[side]) for side in SIDES})

    def _links(self) -> pd.DataFrame:
        """A pair stays assigned while it is far apart, if that saves a switch."""
        if not isinstance(self.result, Result):
            return self.matches
        scene, spans = self.scene, self._numbered(self.result.assignments)
        ends = np.array([spans["first"], spans["last"] + 1]) - scene.steps.start
        keys = scene.key(spans["truth"].to_numpy(), ends.clip(0, len(scene.steps)))
        span, a = expand(*np.searchsorted(scene.keys, keys))
        step, links = scene.states["step"].to_numpy()[a], spans.iloc[span][[*SIDES, "weight"]]
        links = links.assign(step=step, a=a, b=scene.find(links["estimate"].to_numpy(), step))
        return links[links["b"] >= 0].merge(self.matches[["a", "b", "distance"]], how="left")

    def _charges(self) -> pd.DataFrame:
        """The metric's own charges for these states and matches, and the result's for switches."""
        scene, whole = self.scene, steps_of(self.result) or self.scene.steps
        owner, step, existence = (
            scene.states[c].to_numpy() for c in ("track", "step", "existence")
        )
        states = States(scene.ids, owner, step + scene.steps.start - whole.start, existence)
        a, b, distance, weight = (
            self.matches[c].to_numpy() for c in ("a", "b", "distance", "weight")
        )
        split = int((owner < scene.truths).sum())
        truth, estimate = _part(states, slice(split)), _part(states, slice(split, None))
        costs = Costs(truth, estimate, a, b - split, distance, whole, self.result.parameters)
        charges = [*step_charges(costs, weight)]
        if isinstance(self.result, Result):
            parts = self.result._decomposition
            switches, owners = parts.charges[-1], {}
            for side in SIDES:
                ids = pd.Series(getattr(parts.costs, side).ids, dtype=object)
                owners[side] = scene.tracks(side, ids)[getattr(switches, side)]
            charges.append(Charges(switches.amount, switches.step, **owners))
        table = pd.concat(_table(each).assign(term=term) for term, each in enumerate(charges))
        return self._in_window(table.assign(step=table["step"] + whole.start))


def differences(first: View, second: View) -> pd.DataFrame:
    """Each `step` and `track` that has other links, or other costs, in the two views."""
    keys, both = ["step", "track"], (first, second)
    links = pd.concat([view.links[["step", *SIDES, "weight"]] for view in both])
    unshared = _by_track(links.round(9).drop_duplicates(keep=False))
    costs = [_by_track(view.charges).groupby([*keys, "term"])["amount"].sum() for view in both]
    one, other = costs[0].align(costs[1], fill_value=0)
    unlike = one.index[~np.isclose(one, other, rtol=1e-9, atol=0)].to_frame(index=False)
    return pd.concat([unshared[keys], unlike[keys]]).drop_duplicates().sort_values(keys)


def _by_track(table: pd.DataFrame) -> pd.DataFrame:
    """Each row once for its truth and once for its estimate, where it has them, as `track`."""
    ends = table.melt(list(table.columns.drop(list(SIDES))), value_name="track")
    return ends[ends["track"] >= 0]


def _part(states: States, rows: slice) -> States:
    return States(states.ids, states.owner[rows], states.step[rows], states.existence[rows])


def _table(charges: Charges) -> pd.DataFrame:
    columns = {name: -1 if column is None else column for name, column in vars(charges).items()}
    return pd.DataFrame(columns)[charges.amount > 0]


def _estimate(id: object) -> str:
    return "unassigned" if id is None else f"estimate {words.label(id)}"
