"""PTGOSPA as a metric for TrackEval's `Evaluator`, on any of its datasets."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import highspy
import numpy as np

try:
    from trackeval import _timing, utils
    from trackeval.metrics._base_metric import _BaseMetric
except ImportError as error:
    raise ImportError(
        "this metric needs TrackEval: pip install 'ptgospa-cvx[trackeval]'"
    ) from error

from ptgospa_cvx.errors import InputError, warn
from ptgospa_cvx.metrics.arguments import parse
from ptgospa_cvx.metrics.trajectory_metrics import compare
from ptgospa_cvx.models.distances import Distances
from ptgospa_cvx.probes import unprobed

__all__ = ["PTGOSPA"]

Fields = dict[str, float]

# TrackEval's columns have room for nine characters.
_VALUES = ["PTGOSPA", "PT_Relax", "PT_Lower"]
_TERMS = ["PT_Loc", "PT_Exist", "PT_Miss", "PT_False", "PT_Switch"]
_COUNTS = ["PT_TP", "PT_FN", "PT_FP", "PT_IDSW"]
_PROVED = "PT_Proved"

# TrackEval's scripts take only whole numbers for a setting whose default is one.
_DEFAULTS = {"C": 0.5, "P": 1.0, "GAMMA": 1.0, "RHO": 0.5, "SOLVER": "HIGHS", "TIME_LIMIT": None}
_OF_OTHERS = {"METRICS", "THRESHOLD"}  # TrackEval's scripts give every metric one configuration.
_ROUNDING = 1e-6

if hasattr(os, "register_at_fork"):
    # TrackEval forks its workers, which would wait for ever on the threads of an earlier solve.
    os.register_at_fork(before=lambda: highspy.Highs.resetGlobalScheduler(True))


class PTGOSPA(_BaseMetric):
    """The exact and the relaxed PTGOSPA, with one minus TrackEval's similarity as the distance.

    `config` may set `C`, `P`, `GAMMA`, `RHO`, `SOLVER` and `TIME_LIMIT`, which are the keywords of
    `ptgospa`, and `PRINT_CONFIG`. The value is the field `PTGOSPA`, and lower is better. No field
    is a percentage. Where `PT_Proved` is 0, the value and the relaxed value are upper bounds.
    """

    @staticmethod
    def get_default_config() -> dict[str, Any]:
        """The settings that `config` leaves as they are."""
        return {**_DEFAULTS, "PRINT_CONFIG": True}

    def __init__(self, config: Mapping[str, Any] | None = None) -> None:
        super().__init__()
        self.float_fields, self.integer_fields = [*_VALUES, *_TERMS, *_COUNTS], [_PROVED]
        self.fields = self.summary_fields = self.float_fields + self.integer_fields
        defaults = self.get_default_config()
        for key in sorted((config or {}).keys() - defaults.keys() - _OF_OTHERS):
            message = f"PTGOSPA has no setting {key!r}; it has {', '.join(defaults)}"
            if key.upper() in defaults:
                raise InputError(message)
            warn(message)
        typed = {key: _typed(key, value) for key, value in (config or {}).items()}
        self.config = utils.init_config(typed, defaults, self.get_name())
        self._keywords = {key.lower(): self.config[key] for key in _DEFAULTS}
        self._parameters, _, self._keywords["solver"] = parse(**self._keywords)
        if self._parameters.c > 1:
            warn(
                f"1 - similarity is at most 1, so C = {self._parameters.c:g} pairs objects that "
                "are not alike at all, and the solve may take very long; C = 0.5 is usual"
            )

    @_timing.time
    def eval_sequence(self, data: Mapping[str, Any]) -> Fields:
        """The fields for one class of one sequence, as the dataset's protocol has left it."""
        distances = Distances()
        steps = zip(data["gt_ids"], data["tracker_ids"], data["similarity_scores"], strict=True)
        for step, (truths, estimates, similarity) in enumerate(steps, 1):
            distance = 1 - np.asarray(similarity, float)
            distance[(distance < 0) & (distance > -_ROUNDING)] = 0
            distance[distance >= self._parameters.c] = np.inf
            distances.add(step, truths, estimates, distance)
        with unprobed():  # A class that a tracker never finds is usual here.
            both = compare(distances.truth, distances.estimate, base=distances, **self._keywords)
        exact, relaxed = both.exact, both.relaxed
        figures = (
            exact.value,
            relaxed.value,
            exact.lower_bound,
            *exact.totals,
            *(exact.counts or ()),
        )
        proved = exact.status == relaxed.status == "optimal"
        return {**dict(zip(self.float_fields, figures, strict=True)), _PROVED: int(proved)}

    def combine_sequences(self, all_res: Mapping[str, Fields]) -> Fields:
        """The terms and counts add up, and so do the p-th powers of the values."""
        return self._combined(all_res.values(), 1)

    def combine_classes_det_averaged(self, all_res: Mapping[str, Fields]) -> Fields:
        """The classes add up as sequences do, so that every detection counts alike."""
        return self._combined(all_res.values(), 1)

    def combine_classes_class_averaged(
        self, all_res: Mapping[str, Fields], ignore_empty_classes: bool = False
    ) -> Fields:
        """The mean of the terms, and of the p-th powers of the values. The counts add up."""
        filled = sum(any(each[name] for name in _COUNTS) for each in all_res.values())
        classes = filled if ignore_empty_classes else len(all_res)
        return self._combined(all_res.values(), max(classes, 1))

    def _combined(self, parts: Iterable[Fields], divisor: int) -> Fields:
        p, parts = self._parameters.p, list(parts)
        column = {name: np.array([each[name] for each in parts], float) for name in self.fields}
        return {
            **{name: float(((column[name] ** p).sum() / divisor) ** (1 / p)) for name in _VALUES},
            **{name: float(column[name].sum() / divisor) for name in _TERMS},
            **{name: float(column[name].sum()) for name in _COUNTS},
            _PROVED: int(column[_PROVED].all()),
        }

    def print_table(self, table_res: Mapping[str, Fields], tracker: str, cls: str) -> None:
        """TrackEval's table, and under it the rows that are not proved."""
        super().print_table(table_res, tracker, cls)
        if unproved := [name for name, row in table_res.items() if not row[_PROVED]]:
            print(f"Not proved optimal, so PTGOSPA is an upper bound: {', '.join(unproved)}")

    def _summary_row(self, results_: Fields) -> list[str]:
        """The figures as they are. TrackEval's own method would multiply them by 100."""
        return [_short(results_[name]) for name in self.summary_fields]


def _typed(key: str, value: Any) -> Any:
    """TrackEval's scripts leave a number as text, and in a list if its default is None."""
    if key not in _DEFAULTS or key == "SOLVER":
        return value
    one = value[0] if isinstance(value, list) and len(value) == 1 else value
    if not isinstance(one, str | list):
        return one
    if one == "None" and _DEFAULTS[key] is None:
        return None
    if isinstance(one, str):
        with suppress(ValueError):
            return float(one)
    raise InputError(f"{key} takes one number, got {value!r:.60}")


def _short(value: float) -> str:
    """As many digits as leave a space before TrackEval's next column."""
    return next(text for digits in range(8, 0, -1) if len(text := f"{value:.{digits}g}") < 10)
