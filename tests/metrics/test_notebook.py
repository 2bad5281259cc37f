import pytest

import ptgospa_cvx as pt

CELL = """
import warnings
import ptgospa_cvx as pt
from ptgospa_cvx.benchmarking.families import dense
from ptgospa_cvx.optimisation.lagrangian.compiler import load
load(None)
scene = dense({size})
with warnings.catch_warnings(action="ignore"):
    result = pt.ptgospa(scene.truth, scene.estimate, c=50, gamma=30, time_limit={limit})
"""


@pytest.mark.slow
def test_a_long_solve_shows_its_bounds_and_leaves_no_text():
    import nbformat
    from nbclient import NotebookClient

    shown = []

    class Client(NotebookClient):
        def process_message(self, message, *rest):
            if message["msg_type"].endswith("display_data"):
                shown.append(message["content"]["data"]["text/plain"])
            return super().process_message(message, *rest)

    cells = [CELL.format(size="2, 5", limit=None), CELL.format(size="20, 200", limit=4)]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    Client(notebook, resources={"metadata": {"path": f"{pt.__path__[0]}/.."}}).execute()
    quick, slow = (cell.outputs for cell in notebook.cells)
    assert shown[0].startswith("exact value between")
    assert (quick, [output.data["text/plain"] for output in slow]) == ([], [""])
