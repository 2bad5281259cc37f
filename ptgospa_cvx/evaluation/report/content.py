"""What a report says of a record."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import PurePath
from typing import Any

import pandas as pd

from ptgospa_cvx.costs.decomposition import TERMS
from ptgospa_cvx.evaluation import ranking
from ptgospa_cvx.evaluation.report import tables
from ptgospa_cvx.evaluation.report.tables import Cell, Table
from ptgospa_cvx.evaluation.table import SCOPE
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.results.saving import BESIDE, to_row, total_rows
from ptgospa_cvx.support import words

_FILES = ("truth", "estimate", "estimates", "truth_file", "sequences", "read_options")
_SOLVING = ("method", "solver", "formulation", "lp_first", "time_limit", "solver_options")


class Content:
    """One pair, a comparison or a table of folders, each as rows with a `value`."""

    def __init__(self, record: Mapping[str, Any]) -> None:
        self.record, self.folders = record, "rows" in record
        rows = pd.DataFrame(record["rows"] if self.folders else [to_row(record)])
        if not self.folders:
            name = PurePath(str(record.get("estimate", "estimate"))).name
            rows = rows.assign(tracker=name, combined=False, error=None)
        rows["value"] = rows["exact" if "exact" in rows else "value"]
        rows["total"] = rows.index.isin(total_rows(rows).index) if self.folders else True
        rows = rows.sort_values(["combined", "total"], kind="stable")
        split = [term for term in TERMS if term in rows]
        self.rows = rows.astype(dict.fromkeys(["value", "lower_bound", *split], float))
        self.keys = [key for key in ("sequence", "class") if key in rows]
        self.terms = [term for term in split if term != "switch" or "gamma" in record["parameters"]]
        self.rivals = rows["tracker"].nunique() > 1

    @property
    def metric(self) -> str:
        """The metric's name, which says so if it is the relaxed one."""
        relaxed = self.record.get("method") == "relaxed"
        return "Relaxed " * relaxed + str(self.record["metric"]).upper()

    @property
    def settings(self) -> list[tuple[str, str]]:
        """`c`, `p`, `gamma`, and whatever else sets the value apart from the default metric's."""
        given = {**self.record["parameters"], "threshold": self.record.get("threshold")}
        defaults = {name: field.default for name, field in Parameters.model_fields.items()}
        return [
            (name, "given" if name.endswith("_weights") else _plain(value))
            for name, value in given.items()
            if name == "p" or value not in (None, defaults.get(name))
        ]

    @cached_property
    def summary(self) -> Table:
        """The value and terms of each tracker, or of a lone tracker's sequences."""
        return self._by_row(self.terms)

    @cached_property
    def beside(self) -> Table | None:
        """The same rows with HOTA, MOTA and IDF1. Together with the terms they fit no page."""
        return self._by_row(BESIDE) if set(BESIDE) <= set(self.rows) else None

    def _by_row(self, more: Sequence[str]) -> Table:
        if self.rivals or not self.folders:
            totals = self.rows[self.rows["total"]]
            return tables.by_row(totals, ["tracker"], more, rivals=self.rivals)
        return tables.by_row(self.rows, self.keys, more, rivals=False)

    @cached_property
    def sequences(self) -> Table | None:
        """The trackers side by side."""
        return tables.by_sequence(self.rows, self.keys) if self.rivals else None

    @cached_property
    def disagreements(self) -> Table | None:
        """Where HOTA, MOTA or IDF1 orders the trackers otherwise than the metric does."""
        return tables.disagreements(self.rows, self.keys) if self.beside and self.rivals else None

    @cached_property
    def ranking(self) -> tuple[pd.DataFrame, Table, list[str]] | None:
        """The bootstrap's figures, their table and their caveats."""
        if not self.rivals:
            return None
        plain = self.rows[~self.rows["combined"]]
        figures, caveats = ranking.bootstrap(plain, self.record["parameters"]["p"])
        return figures, tables.of_ranking(figures), caveats

    @property
    def bootstrap(self) -> str:
        """How the ranking's intervals were made, and how far it holds."""
        return (
            f"Intervals hold the middle {ranking.LEVEL:.0%} of {ranking.SAMPLES:,} bootstrap "
            f"samples of the sequences, the same for every tracker. {SCOPE}"
        )

    @property
    def counts(self) -> Table | None:
        """Of one pair, the states and switches."""
        counts = self.record.get("exact", self.record).get("counts")
        if not counts:
            return None
        return Table([(name, [Cell(f"{n:,.10g}")]) for name, n in counts.items()], names=0)

    @property
    def warnings(self) -> list[str]:
        """Those of the run, each row's error, and the bounds of each value that is not proved."""
        texts = list(self.record.get("warnings") or ())
        for row in self.rows[~self.rows["combined"]].to_dict("records"):
            where = ", ".join(
                str(row[key]) for key in ("tracker", *self.keys) if pd.notna(row[key])
            )
            if pd.notna(error := row.get("error")) and not any(error in text for text in texts):
                texts.append(f"{where}: {error}")
            for prefix, what in (("", "value"), ("relaxed_", "relaxed value")):
                if row.get(prefix + "status") in ("time_limit", "feasible"):
                    low, high = row[prefix + "lower_bound"], row[prefix + "upper_bound"]
                    texts.append(
                        f"{where}: the {what} is not proved optimal, and lies between "
                        f"{low:.8g} and {high:.8g}"
                    )
        return texts

    @property
    def parameters(self) -> dict[str, Any]:
        """All that decides the value, then how it was solved for."""
        return _shown({**self.record["parameters"], **self._part("threshold", *_SOLVING)})

    @property
    def files(self) -> dict[str, Any]:
        """The sources, and the options that they were read with."""
        return _shown(self._part(*_FILES))

    @property
    def readings(self) -> dict[str, Any]:
        """For each file, how it was read."""
        return _shown(self.record.get("readings") or {})

    def _part(self, *keys: str) -> dict[str, Any]:
        return {key: self.record.get(key) for key in keys}


def _shown(value: Any) -> Any:
    """Nested mappings with text for leaves, less what is unset. Like mappings form a table."""
    if isinstance(value, Mapping):
        shown = {str(key): _shown(each) for key, each in value.items() if each is not None}
        return {key: each for key, each in shown.items() if each}
    if isinstance(value, list) and value and all(isinstance(each, Mapping) for each in value):
        rows = [
            {key: _plain(cell) for key, cell in row.items() if cell is not None} for row in value
        ]
        keys = dict.fromkeys(key for row in rows for key in row)
        return Table([(key, [Cell(row.get(key, "")) for row in rows]) for key in keys], len(keys))
    return _plain(value)


def _plain(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {_plain(each)}" for key, each in value.items())
    if isinstance(value, list):
        return ", ".join(map(_plain, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.10g}" if isinstance(value, float) else words.label(value, 10_000)
