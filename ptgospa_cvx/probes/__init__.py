"""Two sets held against each other, for signs that they do not line up."""

from ptgospa_cvx.probes.pair import probe_pair, probe_wraps
from ptgospa_cvx.probes.scoring import probed_costs
from ptgospa_cvx.probes.switch import unprobed

__all__ = ["probe_pair", "probe_wraps", "probed_costs", "unprobed"]
