from graphlib import TopologicalSorter

import grimp


def test_no_module_imports_itself_by_way_of_others():
    graph = grimp.build_graph("ptgospa_cvx", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    # This raises a CycleError that lists the circle. Imports inside functions count too.
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("ptgospa_cvx.errors") < order.index("ptgospa_cvx.cli.program")
