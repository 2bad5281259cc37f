"""Run the notebooks, each in an empty folder, and fail on an error, a warning or a local path.

python docs/scripts/run_notebooks.py            checks them all and changes nothing
python docs/scripts/run_notebooks.py --write    also stores the fresh outputs
"""

import argparse
import base64
import os
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

# On a fresh install this builds the font cache, which a notebook would report as a warning.
import matplotlib.font_manager  # noqa: F401
import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from palette import shrink

from ptgospa_cvx.support.atomic import write_text

ROOT = Path(__file__).resolve().parents[2]
CELL_SECONDS = 600
_LOCAL_PATH = re.compile(
    r"(?<![\w.:/<])/(?:home|Users|root|tmp|var|opt|usr)/|site-packages|\b[A-Z]:\\"
)
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def execute(notebook: NotebookNode) -> None:
    """Run every cell with this interpreter, whatever kernels the user has installed."""
    # Without a backend named from outside, the kernel puts figures in the notebook.
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    with tempfile.TemporaryDirectory() as folder:
        sockets = {"transport": "ipc", "ip": f"{folder}/.kernel"} if os.name == "posix" else {}
        specs = KernelSpecManager(kernel_dirs=[])
        kernel = AsyncKernelManager(kernel_spec_manager=specs, **sockets)
        client = NotebookClient(
            notebook, kernel, timeout=CELL_SECONDS, record_timing=False, coalesce_streams=True
        )
        client.execute(cwd=folder, env=environment, cleanup_kc=True)


def debris(notebook: NotebookNode) -> Iterator[str]:
    """What a reader should not find among the outputs."""
    for number, cell in enumerate(notebook.cells, 1):
        for output in cell.get("outputs", ()):
            data = output.get("data", {})
            text = output.get("text", "") + data.get("text/plain", "") + data.get("text/html", "")
            if output.output_type == "error" or output.get("name") == "stderr":
                yield f"cell {number} has a warning or an error: {text.strip()}"
            elif _LOCAL_PATH.search(text) or str(ROOT) in text:
                yield f"cell {number} shows a local path"
            elif "\r" in text or "\x1b" in text:
                yield f"cell {number} has a progress bar"


def tidy(notebook: NotebookNode) -> None:
    """Drop what tells of this machine, and shrink the pictures."""
    notebook.metadata = nbformat.from_dict(_METADATA)
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            if picture := output.get("data", {}).get("image/png"):
                output.data["image/png"] = base64.b64encode(
                    shrink(base64.b64decode(picture))
                ).decode()


def run(path: Path, *, write: bool) -> list[str]:
    """What is wrong with a notebook. It is written only if nothing is."""
    notebook = nbformat.read(path, as_version=4)
    try:
        execute(notebook)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        return [str(error)]
    faults = list(debris(notebook))
    if write and not faults:
        tidy(notebook)
        write_text(path, nbformat.writes(notebook) + "\n", overwrite=True)
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("notebooks", nargs="*", type=Path, help="all in notebooks/ by default")
    parser.add_argument("--write", action="store_true", help="store the outputs in place")
    arguments = parser.parse_args()
    paths = arguments.notebooks or sorted((ROOT / "notebooks").glob("*.ipynb"))
    if not paths or not all(path.is_file() for path in paths):
        parser.error("no such notebook")
    failed = False
    for path in paths:
        started = time.perf_counter()
        faults = run(path, write=arguments.write)
        verdict = "FAILED" if faults else "ok"
        print(f"{path.name}: {verdict} in {time.perf_counter() - started:.0f} s", flush=True)
        for fault in faults:
            print(fault, file=sys.stderr)
        failed |= bool(faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
