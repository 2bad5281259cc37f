"""Scoring files and whole benchmarks."""

from ptgospa_cvx.evaluation.folders import compare_folders, score_folders

__all__ = ["compare_folders", "score_folders"]
