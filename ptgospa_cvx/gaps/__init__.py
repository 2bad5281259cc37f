"""Exact against relaxed: how large a gap can be, why one is there, and how often."""

from ptgospa_cvx.gaps.evolution import search
from ptgospa_cvx.gaps.shrinking import shrink
from ptgospa_cvx.gaps.summary import Survey
from ptgospa_cvx.gaps.surveying import survey
from ptgospa_cvx.gaps.witness import Witness
from ptgospa_cvx.landscapes.functions import intervals, paths
from ptgospa_cvx.landscapes.paths import Paths

__all__ = ["Paths", "Survey", "Witness", "intervals", "paths", "search", "shrink", "survey"]
