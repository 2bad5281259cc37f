"""Exact and relaxed PTGOSPA, a metric for multi-object trackers that report uncertainty.

Names load on first use, so that importing the package does not wait for CVXPY.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ptgospa_cvx import renamed
from ptgospa_cvx.version import __version__

if TYPE_CHECKING:
    from ptgospa_cvx import benchmarking, examples, gaps, plots, study, tracking
    from ptgospa_cvx.benchmarking import bench
    from ptgospa_cvx.costs.decomposition import Terms
    from ptgospa_cvx.errors import InputError, PtgospaWarning, SolverError
    from ptgospa_cvx.evaluation.averages import average
    from ptgospa_cvx.evaluation.calibration import calibration
    from ptgospa_cvx.evaluation.choosing import choose_parameters
    from ptgospa_cvx.evaluation.folders import compare_folders, score_folders
    from ptgospa_cvx.evaluation.landscapes import landscape_folders
    from ptgospa_cvx.evaluation.online import online
    from ptgospa_cvx.evaluation.ranking import rank
    from ptgospa_cvx.evaluation.saving import save_result
    from ptgospa_cvx.io import from_arrays, from_stonesoup, read, read_pair, to_frame, write
    from ptgospa_cvx.io.reading.inspection import inspect
    from ptgospa_cvx.landscapes.functions import landscape
    from ptgospa_cvx.landscapes.results import Board, Landscape
    from ptgospa_cvx.landscapes.saving import load_landscape
    from ptgospa_cvx.metrics.step_metrics import gospa, pgospa
    from ptgospa_cvx.metrics.sweep import sweep
    from ptgospa_cvx.metrics.trajectory_metrics import compare, ptgospa, tgospa
    from ptgospa_cvx.modelling.formulate import formulate
    from ptgospa_cvx.modelling.model import Model
    from ptgospa_cvx.models import Hypothesis, Mixture, TimeGrid, Trajectory, TrajectorySet
    from ptgospa_cvx.models.building.recorder import Recorder
    from ptgospa_cvx.models.distances import Distances
    from ptgospa_cvx.results.saving import load_result
    from ptgospa_cvx.results.scores import Comparison, MixtureResult, Result, StepResult
    from ptgospa_cvx.solvers import (
        Backend,
        CvxpyBackend,
        Outcome,
        available_solvers,
        register_solver,
    )

_EXPORTS = {
    "evaluation.averages": ["average"],
    "evaluation.calibration": ["calibration"],
    "evaluation.choosing": ["choose_parameters"],
    "evaluation.folders": ["compare_folders", "score_folders"],
    "evaluation.landscapes": ["landscape_folders"],
    "evaluation.online": ["online"],
    "evaluation.ranking": ["rank"],
    "io.reading.inspection": ["inspect"],
    "models.building.recorder": ["Recorder"],
    "models.distances": ["Distances"],
    "benchmarking": ["bench"],
    "errors": ["InputError", "PtgospaWarning", "SolverError"],
    "io": ["from_arrays", "from_stonesoup", "read", "read_pair", "to_frame", "write"],
    "results.saving": ["load_result"],
    "evaluation.saving": ["save_result"],
    "costs.decomposition": ["Terms"],
    "landscapes.functions": ["landscape"],
    "landscapes.results": ["Board", "Landscape"],
    "landscapes.saving": ["load_landscape"],
    "modelling.formulate": ["formulate"],
    "modelling.model": ["Model"],
    "results.scores": ["Comparison", "MixtureResult", "Result", "StepResult"],
    "metrics.step_metrics": ["gospa", "pgospa"],
    "metrics.sweep": ["sweep"],
    "metrics.trajectory_metrics": ["compare", "ptgospa", "tgospa"],
    "models": ["Hypothesis", "Mixture", "TimeGrid", "Trajectory", "TrajectorySet"],
    "solvers": ["Backend", "CvxpyBackend", "Outcome", "available_solvers", "register_solver"],
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
_MODULES = ["benchmarking", "examples", "gaps", "plots", "study", "tracking"]

__all__ = [*_HOMES, *_MODULES]

renamed.install()


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
