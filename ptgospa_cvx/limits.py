"""Sizes past which input is refused before the memory is taken."""

MAX_STEPS = 10_000_000
"""Steps from the first of either set to the last."""

MAX_STATES = 20_000_000
"""States in one set, holes included."""

MAX_CLOSE_PAIRS = 30_000_000
"""Pairs of states that may lie within the cut-off."""

MAX_HYPOTHESIS_PAIRS = 2_000_000
"""The hypotheses of one mixture times those of the other."""

MAX_FULL_VARIABLES = 2_000_000
"""Assignment variables in the `full` formulation."""

MAX_SPARSE_WEIGHTS = 2_000_000
"""Weights in the `sparse` formulation."""

MAX_SPARSE_NONZEROS = 20_000_000
"""Coefficients in its rows."""

MAX_MAGNITUDE = 1e100
"""Size of a coordinate, so that its square stays finite."""

MAX_FILE_BYTES = 2_000_000_000
"""Size of an input file, both as it is stored and once unpacked."""

MAX_VALUES = 200_000_000
"""Cells in one table, and numbers in one set's arrays, holes included."""

MAX_COLUMNS = 2_000
"""Columns in one table."""

MAX_JSON_VALUES = 60_000_000
"""Values in one JSON file. Each is a Python object while the file is parsed."""

MAX_JSON_DEPTH = 32
"""Levels of nesting in a JSON or XML file. A mixture needs 8."""

MAX_SCANS = 100_000
"""Steps in one file of measurements, empty ones included."""

MAX_PAIRINGS = 100_000_000
"""Track hypotheses times measurements, in one step of a filter."""

MAX_RUNS = 100_000
"""Runs in one benchmark."""

MAX_OBJECTS = 1_000_000
"""Objects in the generated instances of one family. Each takes far more memory than a state."""

MAX_GRID_POINTS = 1_000_000
"""Comparisons in a sweep or a survey."""

MAX_PAGE_STATES = 400_000
"""States of both sets on one page to explore."""

MAX_PAGE_STEPS = 20_000
"""Steps on such a page."""
