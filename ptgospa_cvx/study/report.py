"""A finished study: its tables, its summary, and the files that hold them."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ptgospa_cvx.io.saving.csv_text import write_csv
from ptgospa_cvx.models import TrajectorySet
from ptgospa_cvx.study import findings, tables
from ptgospa_cvx.study.records import Run
from ptgospa_cvx.study.settings import Settings
from ptgospa_cvx.support.atomic import write_text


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
    distance_bounds: tuple[float, float]
    """Where the relaxed RMS distance "between" would lie with the faint trajectories too."""

    def to_dict(self) -> dict[str, Any]:
        """The summary, ready for JSON."""
        parts = {"totals": self.totals, "gaps": self.gaps, "findings": self.findings}
        correlation = findings.correlations(self.rms)
        return {
            "format": "ptgospa-summary/1",
            "runs": self.runs,
            "settings": self.settings.model_dump(mode="json"),
            **{name: _plain(table).to_dict("records") for name, table in parts.items()},
            "distance_bounds": list(self.distance_bounds),
            "correlation": _plain(pd.Series(correlation)).to_dict(),
        }

    def __str__(self) -> str:
        settings, correlation = self.settings, findings.correlations(self.rms)
        sections = {
            "RMS error over all steps ('between' is TPMBM's posterior against TPMB's)": self.totals,
            "Exact minus relaxed": self.gaps.rename(columns=_SHORT),
            "Relaxed RMS error a step, at events and at their baselines": self.findings,
        }
        return "\n\n".join(
            [
                f"{self.runs} {'run' if self.runs == 1 else 'runs'}, seed {settings.seed}, "
                f"c={settings.c:g}, p=2, gamma={settings.gamma:g}, "
                f"at most {settings.pruning.max_hypotheses} hypotheses",
                *(f"{title}\n{_text(table)}" for title, table in sections.items()),
                "Correlation of TGOSPA and PTGOSPA over the steps: "
                + ", ".join(f"{name} {value:.3f}" for name, value in correlation.items()),
                "With their faint trajectories, the posteriors' relaxed RMS distance is from "
                "{:.3f} to {:.3f}".format(*self.distance_bounds),
            ]
        )

    def __repr__(self) -> str:
        return f"Study({self.runs} runs, seed {self.settings.seed})"


_SHORT = {
    "runs_differing": "differ",
    "largest_gap": "largest",
    "largest_relative_gap": "relative",
    "mean_gap": "mean",
    "hypotheses_differing": "differ",
    "largest_hypothesis_gap": "largest",
}


def summarise(settings: Settings, truth: TrajectorySet, runs: list[Run]) -> Study:
    """The tables of some finished runs."""
    return Study(
        settings,
        truth,
        len(runs),
        tables.over_time(runs, settings.scenario.steps),
        tables.totals(runs),
        tables.values(runs),
        tables.gaps(runs),
        findings.changes(runs, settings.scenario),
        tables.distance_bounds(runs),
    )


def write_report(study: Study, folder: Path) -> None:
    """Write the tables, figures and summary, in place of those from an earlier count of runs."""
    from ptgospa_cvx.io import write
    from ptgospa_cvx.study.figures import write_figures

    write(study.truth, folder / "truth.csv", overwrite=True)
    write_csv(study.rms, folder / "rms.csv", overwrite=True)
    write_csv(study.values, folder / "values.csv", overwrite=True)
    write_figures(study.truth, study.rms, study.settings.scenario, folder)
    write_text(
        folder / "summary.json", json.dumps(study.to_dict(), indent=1) + "\n", overwrite=True
    )
    write_text(folder / "summary.txt", f"{study}\n", overwrite=True)


def _plain(table: Any) -> Any:
    """With None for NaN, which JSON lacks."""
    return table.astype(object).where(table.notna(), None)


def _text(table: pd.DataFrame) -> str:
    def number(value: float) -> str:
        return f"{value:.3f}" if abs(value) >= 0.01 or not value else f"{value:.1e}"

    return (
        "(none)"
        if table.empty
        else str(table.to_string(index=False, float_format=number, na_rep="-"))
    )
