import subprocess
import sys
from graphlib import TopologicalSorter

import grimp
import pytest

WITHOUT_FILES = """
import sys
import pandas as pd
import ptgospa_cvx as pt
from ptgospa_cvx.cli import main
from ptgospa_cvx.read_options import ReadOptions

def reader():
    return [name for name in sys.modules if name.startswith("ptgospa_cvx.io")]

truth, estimate, parameters = pt.examples.integrality_gap()
pt.save_result(pt.compare(truth, estimate, **parameters), "result.csv")
pt.load_result("result.csv")
rows = {"tracker": "a", "sequence": [*"abcdef"], "status": "optimal", "value": 2}
table = pd.DataFrame(rows)
table.attrs["run"] = {"parameters": {"p": 2}}
pt.rank(table)
pt.bench((truth, estimate), **parameters, solvers="HIGHS", methods="relaxed", out="runs.csv")
pt.gaps.survey(truth, estimate, **parameters, jobs=1).save("survey.json")
witness = pt.gaps.shrink(truth, estimate, **parameters)
ReadOptions(format="kitti", allow="untracked")
family = "--family separate --objects 2 --steps 3 --count 1"
for line in (f"bench {family} --mps out", f"gaps survey {family} --jobs 1", "demo"):
    assert main(line.split()) == 0
assert not reader(), reader()

witness.save(".")
assert reader()
"""


@pytest.mark.slow
def test_the_reader_is_not_loaded_until_a_file_of_tracks_is_named(tmp_path):
    command = [sys.executable, "-c", WITHOUT_FILES]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_no_module_imports_itself_by_way_of_others():
    graph = grimp.build_graph("ptgospa_cvx", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    # This raises a CycleError that lists the circle. Imports inside functions count too.
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("ptgospa_cvx.errors") < order.index("ptgospa_cvx.cli.program")
