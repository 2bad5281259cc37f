"""Which pruning makes TPMBM lose an object where the paper's six objects meet.

Every variant filters the same measurements: the first run of each truth of `ptgospa study`, up
to the last step at which all six objects are alive. Rows are kept in a CSV file as they finish.
"""

import argparse
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import ptgospa_cvx as pt
from ptgospa_cvx.study import Settings, simulate_measurements, simulate_truth
from ptgospa_cvx.support.arrays import Floats, Mask
from ptgospa_cvx.support.atomic import write_text
from ptgospa_cvx.tracking import Pruning
from ptgospa_cvx.tracking.filters import TPMBM
from ptgospa_cvx.tracking.murty import Ranking
from ptgospa_cvx.tracking.update import Densities, Update

LAST = 61
MEETING, NEAR = range(36, 47), range(26, 57)


class Weighed(TPMBM):
    """TPMBM that keeps the unnormalised log weight of its heaviest hypothesis."""

    heaviest = 0.0

    def _associate(self, tracked: Update, new: Floats) -> tuple[Floats, Ranking]:
        weights, ranking = super()._associate(tracked, new)
        self.heaviest += np.log(new).sum() - ranking.cost[0] - np.log(self.weights[0])
        return weights, ranking


class Undying(Weighed):
    """The same model, searching only among trajectories that do not end near the meeting.

    The rest of the probability is dropped, not shared out. So a hypothesis weighs at most what
    it does in the exact posterior, and one that outweighs TPMBM's best shows a pruning error.
    """

    def _predict_tracks(self, live: Mask) -> Densities:
        predicted, prior = super()._predict_tracks(live), self.bernoullis
        if self.step not in NEAR:
            return predicted
        return replace(predicted, ended=np.where(live, prior.ended, prior.existence))


VARIANTS = {
    "paper": (Weighed, Pruning()),
    "cap 100": (Weighed, Pruning(max_hypotheses=100)),
    # No more than 10,000 hypotheses can each weigh over 1e-4, so this cap never binds.
    "no cap": (Weighed, Pruning(max_hypotheses=10_000)),
    "no threshold": (Weighed, Pruning(hypothesis_weight=0)),
    "cap 10,000, threshold 1e-6": (Weighed, Pruning(max_hypotheses=10_000, hypothesis_weight=1e-6)),
    "other pruning": (Weighed, Pruning(gate=40, existence=1e-6, poisson_weight=1e-7, alive=1e-9)),
    "no deaths": (Undying, Pruning()),
}


def measure(seed: int, variant: str) -> dict[str, object]:
    """The point estimate's missed states a step at the meeting, and its hypothesis's weight."""
    settings = Settings(seed=seed)
    truth = simulate_truth(settings)

    def run(kind: type[Weighed], pruning: Pruning) -> tuple[pt.TrajectorySet, Floats]:
        running, weights = kind(settings.model, pruning, 1), []
        for scan in simulate_measurements(truth, settings, 1).scans[:LAST]:
            running.advance(scan)
            weights.append(running.heaviest)
        return running.posterior(None).estimate(), np.array(weights)

    estimate, weights = run(*VARIANTS[variant])
    result = pt.tgospa(truth, estimate, c=settings.c, p=2, gamma=settings.gamma, dims=["x", "y"])
    steps = result.per_step.loc[:LAST]
    row = {
        "seed": seed,
        "variant": variant,
        "missed": steps.loc[list(MEETING), "missed"].mean() / (settings.c**2 / 2),
        "square": steps.to_numpy().sum(),
        "log_weight": weights[-1],
    }
    if variant == "no deaths":
        row["behind"] = (run(*VARIANTS["paper"])[1] - weights).max()
    return row


def summarise(rows: pd.DataFrame) -> str:
    """Each variant beside the paper's pruning, with 95% intervals over the truths."""
    table = rows.pivot(index="seed", columns="variant")
    missed, weight = table["missed"][list(VARIANTS)], table["log_weight"][list(VARIANTS)]
    lost, change = missed > 0.5, missed.sub(missed["paper"], axis=0)
    # The margin allows for the weight that pruning faint Bernoullis takes from a hypothesis.
    heavier = weight.sub(weight["paper"], axis=0) > 1
    # There pruning, and not the model, chose the loss.
    proved = (~lost & heavier)[lost["paper"]]
    columns = {
        "lost": lost.sum(),
        "missed": missed.mean(),
        "change": change.mean(),
        "+-": change.sem() * stats.t.ppf(0.975, len(change) - 1),
        "kept and heavier": proved.sum(),
        "rms": np.sqrt(table["square"][list(VARIANTS)].mean()),
    }
    behind = np.exp(table["behind"]["no deaths"][proved.index[proved["no deaths"]]])
    return (
        f"{pd.DataFrame(columns).to_string(float_format='{:.2f}'.format)}\n\n"
        f"Some variant keeps the object in a heavier hypothesis in {proved.any(axis=1).sum()} of "
        f"the {len(proved)} losses. Where 'no deaths' does, its best had trailed the paper's by a "
        f"factor of {behind.min():.0f} to {behind.max():.0f}."
    )


def main() -> None:
    """Measure what the file lacks, and print the summary."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.pruning", description=__doc__)
    parser.add_argument("file", type=Path, help="the CSV file of finished rows")
    parser.add_argument("--truths", type=int, default=20)
    args = parser.parse_args()
    rows = pd.read_csv(args.file).to_dict("records") if args.file.exists() else []
    done = {(row["seed"], row["variant"]) for row in rows}
    for seed, variant in product(range(args.truths), VARIANTS):
        if (seed, variant) not in done:
            rows.append(measure(seed, variant))
            write_text(args.file, pd.DataFrame(rows).to_csv(index=False), overwrite=True)
    print(summarise(pd.DataFrame(row for row in rows if row["seed"] < args.truths)))


if __name__ == "__main__":
    main()
