"""Comparing solvers, methods and formulations on the same instances."""

from ptgospa_cvx.benchmarking.export import export_mps
from ptgospa_cvx.benchmarking.hard_set import hard
from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.benchmarking.run import bench
from ptgospa_cvx.benchmarking.summaries import summary

__all__ = ["Instance", "bench", "export_mps", "hard", "summary"]
