"""Two sets held against each other, for signs that they do not line up."""

from ptgospa_cvx.probes.switch import unprobed

__all__ = ["unprobed"]
