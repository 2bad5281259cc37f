"""A finished study: its tables, its summary, and the files that hold them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ptgospa_cvx.files.csv_text import write_csv
from ptgospa_cvx.files.json_text import plain, write_json
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.study import findings, tables
from ptgospa_cvx.study.records import Extras, Run
from ptgospa_cvx.study.settings import Settings
from ptgospa_cvx.support.atomic import atomic_path, write_text
from ptgospa_cvx.support.words import count


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """The outcome of a study. In each table, the `filter` "between" is TPMBM against TPMB."""

    settings: Settings
    truth: TrajectorySet
    runs: int
    rms: pd.DataFrame
    """The RMS error and its terms at each step."""
    totals: pd.DataFrame
    """The RMS error and its terms over all steps."""
    values: pd.DataFrame
    """The relaxed and the exact value of each run."""
    gaps: pd.DataFrame
    """How often and how far those differ."""
    findings: pd.DataFrame
    """How the errors change at the meeting, at births and at deaths."""
    distance_bounds: tuple[float, float] | None
    """Where the relaxed RMS distance "between" would lie with the faint trajectories too."""
    truths: tuple[TrajectorySet, ...] = ()
    """Every truth, of which `truth` is the first. Each has `runs` runs."""
    shares: pd.DataFrame | None = None
    """With several truths: in how many each finding appears."""
    order: pd.DataFrame | None = None
    """TPMBM's RMS error less TPMB's, with its 95% interval."""
    online: pd.DataFrame | None = None
    """If asked for: as `rms`, for what each filter believed at each step."""
    averages: tables.Averages | None = None
    """What `rms` is made from, by filter, metric and method, for `plots.averages`."""
    online_averages: tables.Averages | None = None
    """The same for `online`."""

    def to_dict(self) -> dict[str, Any]:
        """The summary, ready for JSON."""
        names = ("totals", "gaps", "findings", "shares", "order")
        parts = {name: table for name in names if (table := getattr(self, name)) is not None}
        return {
            "format": "ptgospa-summary/2",
            "runs": self.runs,
            "truths": len(self.truths) or 1,
            "settings": self.settings.model_dump(mode="json"),
            **plain(parts),
            "distance_bounds": plain(self.distance_bounds),
            "correlation": plain(findings.correlations(self.rms)),
        }

    def __str__(self) -> str:
        settings, correlation = self.settings, findings.correlations(self.rms)
        between = " ('between' is TPMBM's posterior against TPMB's)" * bool(self.distance_bounds)
        sections = {
            "Truths in which each finding appears, with 95% intervals": self.shares,
            f"RMS error over all steps{between}": self.totals,
            "TPMBM's relaxed RMS error less TPMB's, with 95% intervals": self.order,
            "Exact minus relaxed": self.gaps.rename(columns=_SHORT),
            "Relaxed RMS error a step, at events and at their baselines": self.findings,
        }
        parts = [
            f"{self._size()}, c={settings.c:g}, p=2, gamma={settings.gamma:g}, "
            f"at most {settings.pruning.max_hypotheses} hypotheses",
            *(f"{title}\n{_text(table)}" for title, table in sections.items() if table is not None),
            "Correlation of TGOSPA and PTGOSPA over the steps: "
            + ", ".join(f"{name} {value:.3f}" for name, value in correlation.items()),
        ]
        if self.distance_bounds:
            parts.append(
                "With their faint trajectories, the posteriors' relaxed RMS distance is from "
                "{:.3f} to {:.3f}".format(*self.distance_bounds)
            )
        return "\n\n".join(parts)

    def __repr__(self) -> str:
        return f"Study({self._size()})"

    def _size(self) -> str:
        runs, seed, truths = count(self.runs, "run"), self.settings.seed, len(self.truths)
        if truths > 1:
            return f"{runs} of each of {truths} truths, seeds {seed} to {seed + truths - 1}"
        return f"{runs}, seed {seed}"


_SHORT = {
    "runs_differing": "differ",
    "largest_gap": "largest",
    "largest_relative_gap": "relative",
    "mean_gap": "mean",
    "hypotheses_differing": "differ",
    "largest_hypothesis_gap": "largest",
}


def summarise(
    settings: Settings, truths: list[TrajectorySet], runs: list[Run], extras: Extras
) -> Study:
    """The tables of some finished runs, which come truth by truth, with the parts asked for."""
    scenario, drawn, each = settings.scenario, len(truths), len(runs) // len(truths)
    if not extras.distance:
        runs = [run.model_copy(update={"distance": None}) for run in runs]
    averages = tables.averages(runs, scenario.steps, drawn)
    online = tables.online_averages(runs, extras.online, drawn) if extras.online else None
    values = tables.values(runs)
    return Study(
        settings,
        truths[0],
        each,
        rms=tables.over_time(averages),
        totals=tables.totals(averages, runs),
        values=values.assign(seed=[settings.seed + row // each % drawn for row in values.index]),
        gaps=tables.gaps(runs),
        findings=findings.changes(runs, scenario, drawn),
        distance_bounds=tables.distance_bounds(runs) if extras.distance else None,
        truths=tuple(truths),
        shares=findings.shares(runs, scenario, drawn) if drawn > 1 else None,
        order=findings.order(runs, drawn),
        online=tables.over_time(online) if online else None,
        averages=averages,
        online_averages=online,
    )


def write_report(study: Study, folder: Path) -> None:
    """Write the tables, figures and summary, in place of those from other counts or options."""
    from ptgospa_cvx.io import write
    from ptgospa_cvx.study.figures import figures

    write(study.truth, folder / "truth.csv", overwrite=True)
    for name in ("rms", "values", "online"):
        if (table := getattr(study, name)) is None:
            (folder / f"{name}.csv").unlink(missing_ok=True)
        else:
            write_csv(table, folder / f"{name}.csv", overwrite=True)
    drawn = figures(study.truth, study.averages, study.online_averages, study.settings.scenario)
    for name, figure in drawn.items():
        if figure is None:
            (folder / f"{name}.png").unlink(missing_ok=True)
        else:
            with atomic_path(folder / f"{name}.png", overwrite=True) as draft:
                figure.savefig(draft, dpi=130)
    write_json(study.to_dict(), folder / "summary.json", overwrite=True)
    write_text(folder / "summary.txt", f"{study}\n", overwrite=True)


def _text(table: pd.DataFrame) -> str:
    def number(value: float) -> str:
        return f"{value:.3f}" if abs(value) >= 0.01 or not value else f"{value:.1e}"

    if table.empty:
        return "(none)"
    counts = dict.fromkeys(("clear", "contrary"), "{:.0f}".format)
    return str(table.to_string(index=False, formatters=counts, float_format=number, na_rep="-"))
