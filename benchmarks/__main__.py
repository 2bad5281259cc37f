"""Run the benchmarks and print their tables."""

import argparse
import os
import platform
import sys
from importlib import import_module
from pathlib import Path

NAMES = ["floor", "crowd", "cutoff", "exactness", "scaling", "mixtures", "reading", "solvers"]
NAMES += ["bounds", "sweep", "modelling", "tuning"]
NAMES += ["explorer", "landscape", "overlap", "trackeval_metric", "hard", "peer"]


def main() -> None:
    """Run the named benchmarks, or all that can run."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(NAMES)}")
    parser.add_argument("--peer", type=Path, help="a checkout of T-GOSPA-metric-python")
    parser.add_argument("--peer-python", type=Path, default=sys.executable, help="its interpreter")
    parser.add_argument("--baseline", type=Path, help="another checkout of this package")
    args = parser.parse_args()
    needs = {"peer": (args.peer, args.peer_python)}
    takes = dict.fromkeys(["sweep", "landscape", "cutoff"], (args.baseline,))
    names = args.names or [name for name in NAMES if all(needs.get(name, ()))]
    if unknown := sorted(set(names) - set(NAMES)):
        parser.error(f"no benchmark is named {unknown[0]}")
    if "peer" in names and not (args.peer and (args.peer / "TGOSPAMetric.py").is_file()):
        parser.error("--peer must be a folder that holds TGOSPAMetric.py")
    if args.baseline and not (args.baseline / "ptgospa_cvx").is_dir():
        parser.error("--baseline must be a folder that holds ptgospa_cvx")

    # Idle BLAS threads spin, which would count as processor time. This precedes NumPy's import.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    print(f"Python {platform.python_version()} on {platform.platform()}")
    for name in names:
        module = import_module(f"benchmarks.{name}")
        table = module.run(*(needs | takes).get(name, ()))
        text = table.to_string(index=False, float_format="{:.4g}".format, na_rep="")
        print(f"\n{name}: {module.__doc__.splitlines()[0]}\n{text}", flush=True)


if __name__ == "__main__":
    main()
