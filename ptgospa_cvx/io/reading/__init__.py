"""The way through the stages: load, interpret, normalise and pair, with the checks between."""

from ptgospa_cvx.io.reading.functions import open_one, open_pair, read, read_pair
from ptgospa_cvx.io.reading.sources import Sources

__all__ = ["Sources", "open_one", "open_pair", "read", "read_pair"]
