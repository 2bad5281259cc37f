"""What the arguments that several public functions share mean, for `documented` to fill in."""

from typing import Any

Group = dict[str, tuple[Any, str]]
"""Keywords that are taken together, each with its default and its description."""

COMMON = {
    "truth": "The ground truth, as a `TrajectorySet` or a `Mixture`.",
    "estimate": "The tracker's output, as a `TrajectorySet` or a `Mixture`.",
    "c": """The cut-off, in the unit of the distance. Two states that are this far apart, or
        further, count as one missed and one false state.""",
    "gamma": """The penalty for a switch, in the unit of `c`. A truth's change from one estimate
        to another costs `gamma ** p`.""",
    "p": """The order, at least 1: the power to which distances are raised before they are added
        up.""",
    "method": """Either "exact" for the metric itself, or "relaxed" for its lower bound from a
        linear program, which can be quicker.""",
    "alpha": """A state without a partner costs `c ** p / alpha`. It lies above 0 and is at most
        2. Only at 2 does the value split into terms.""",
    "overwrite": "Whether a file that exists may be replaced.",
    "jobs": "How many processes share the work; by default one for each core.",
    "scheduler": "The address of a Dask cluster to do the work; by default this machine does.",
    "progress": "Whether to draw a progress bar on a terminal.",
    "ax": "The Matplotlib axes to draw on; by default those of a new figure.",
}

TWO_SETS: Group = {
    "truth": (None, "The ground truth, as a `TrajectorySet`."),
    "estimate": (None, "The tracker's output, as a `TrajectorySet`."),
}

# For the functions whose signatures leave these to `**keywords`.
PARAMETERS: Group = {
    "c": (None, f"{COMMON['c']} It has no default."),
    "gamma": (None, f"{COMMON['gamma']} It has no default."),
    "p": (2, COMMON["p"]),
    "method": ("exact", COMMON["method"]),
}

RANGE: Group = {
    "c": (None, "The cut-off: one number, or the two ends of a range, as in `(5, 20)`."),
    "gamma": (None, "The penalty for a switch: one number, or the two ends of a range."),
    "tolerance": (
        0.01,
        """How close the bounds must be: `upper <= lower * (1 + tolerance)` everywhere in the
        range. It is at least 1e-6.""",
    ),
}

GAMMA_RANGE: Group = {
    "gamma": (None, "The two ends of the range of penalties for a switch, as in `(1, 20)`."),
}

DISTANCE: Group = {
    "base": (
        "wasserstein",
        """The distance between two states. "wasserstein" is the Euclidean distance between points,
        and also counts covariances. "minkowski" is the norm of order `norm`. "iou" is one minus
        the overlap of boxes, and "iou-bev" and "iou-3d" that of cuboids, from above or by volume.
        Your own is a `Distances`, or a function `f(x, y)` or `f(x, y, x_cov, y_cov)` that gives a
        distance for each row of its arrays.""",
    ),
    "norm": (None, 'The order of the norm under `base="minkowski"`; by default `p`.'),
    "dims": (
        None,
        """The coordinates to compare, by name or by index from 0; by default all. If both sets
        name their coordinates, they are matched by name.""",
    ),
    "dim_scales": (None, "A factor for each coordinate that is compared; by default all are 1."),
    "periodic": (
        None,
        """The period of each coordinate that wraps, before any scaling, as in
        `{"bearing_deg": 360}` or `{0: 360}`; by default none wraps. Means then differ the short
        way round. Covariances count as on a line, which suits a spread well below the period.
        Only the bases "wasserstein" and "minkowski" take it.""",
    ),
    "rho": (
        0.5,
        """Between 0 and 1. A false state costs `rho * c ** p`, and a missed one
        `(1 - rho) * c ** p`.""",
    ),
}

WEIGHTS: Group = {
    "time_weights": (
        None,
        """A positive weight for each step, from the first step of either set to the last; by
        default all are 1. It multiplies every term of that step but the switches.""",
    ),
    "switch_weights": (
        None,
        """A positive weight for the switches between each step and the next, so one fewer than
        there are steps; by default all are 1.""",
    ),
    "forgetting": (
        None,
        """A factor above 0 and at most 1 that sets both lists of weights: the last step weighs 1,
        the one before it `forgetting`, the one before that `forgetting ** 2`, and so on. A switch
        weighs as much as the step that it leads into. By default nothing is forgotten.""",
    ),
}

SOLVING: Group = {
    "solver": (
        "HIGHS",
        """One of "HIGHS", "GLPK_MI" and "SCIP", the name of another solver that CVXPY
        has or that you have registered, or a `Backend`.""",
    ),
    "formulation": (
        "reduced",
        """How the program is written: "reduced", "sparse" or "full", from the smallest to the
        largest. All have the same optimum.""",
    ),
    "time_limit": (
        None,
        """Seconds for the whole call; by default there is no limit. Past it, you get a lower and
        an upper bound, and a warning.""",
    ),
    "solver_options": (
        None,
        "A dictionary that is passed to the solver, under its own names; by default empty.",
    ),
    "lp_first": (
        True,
        """Whether the exact method starts from the relaxed solution, which often settles it.
        False hands the solver the plain integer program.""",
    ),
}

ALLOW: Group = {
    "allow": (
        (),
        """The codes of warnings that you expect and do not want shown, as in `["far-apart"]`; by
        default none.""",
    ),
}

METRIC = DISTANCE | WEIGHTS | SOLVING | ALLOW

READING: Group = {
    "format": (
        None,
        """The name of the format, such as "table", "json", "mot", "kitti" or "matlab"; by default
        it is detected from the content.""",
    ),
    "columns": (
        None,
        """Which column has which role, by name or by position from 1, as in
        `{"time": "Bild", "id": 2, "x": "u"}`; by default the header or the format says.""",
    ),
    "scores": (
        "ignore",
        """What the tracker's confidence means. "ignore" leaves it unused, "probability" takes it
        as the existence, and "clip" does so after cutting it to the range from 0 to 1.""",
    ),
    "cls": (None, "The one class to keep, in files that have classes; by default none is chosen."),
    "dims": (
        None,
        """The coordinates to keep, by name or by index from 0, or "all". By default, where
        coordinates have names, the positions alone are kept.""",
    ),
    "dt": (
        None,
        """The time between steps, in the unit of the time column, or in seconds for dates. By
        default whole numbers are steps, and other times get their most common spacing.""",
    ),
    "geodetic": (
        False,
        "Whether latitude and longitude, with any height, become metres on WGS 84.",
    ),
    "where": (
        (),
        """Comparisons that a row must meet to be kept, on a column, `step` or `range`, as in
        `["range<50", "id!=7"]`; by default none.""",
    ),
    "inside": (
        (),
        """Keep only the states that lie in one of these polygons: WKT, GeoJSON, a file of either,
        or Shapely's. An edge belongs to its polygon. By default there are none.""",
    ),
    "outside": ((), "Keep only the states that lie in none of these polygons; by default none."),
    "strict": (False, "Whether a warning about the input is an error, unless `allow` names it."),
    **ALLOW,
}

READING_PAIR: Group = {
    **READING,
    "shift": (
        None,
        """A number to add to the estimate's steps; by default nothing is added. Any value, 0 too,
        settles the doubt whether the two sides count their frames from the same number.""",
    ),
    "steps": (
        None,
        """Give "truth" or "estimate" to score only the steps at which that side has a state. By
        default every step is scored, and "all" confirms that you mean this.""",
    ),
    "interpolate": (False, "Whether the truth is interpolated linearly to the estimate's times."),
    "distractors": (
        "keep",
        """The benchmark whose rule removes the boxes that it does not score: "mot17", "mot20",
        "kitti" or "visdrone". "keep" applies no such rule.""",
    ),
    "truth_format, estimate_format": (
        None,
        "The format of one side; by default `format`.",
    ),
    "truth_columns, estimate_columns": (None, "One side's columns; by default `columns`."),
    "truth_class, estimate_class": (None, "The class to keep on one side; by default `cls`."),
    "truth_dims, estimate_dims": (None, "The coordinates of one side; by default `dims`."),
    "truth_where, estimate_where": (
        (),
        "Comparisons for one side, which add to those of `where`; by default none.",
    ),
    "truth_variable, estimate_variable": (
        None,
        "The MATLAB struct or the worksheet to read, where that side's file holds several.",
    ),
}

# What a reader needs to know of the metric that is to follow.
READ_FOR: Group = {
    "options": (
        None,
        "A `ReadOptions` that holds the keywords below. A keyword that you also give wins.",
    ),
    "base": (
        None,
        "The `base` that you will give the metric, to spare warnings that do not apply under it.",
    ),
    "periodic": (None, "The `periodic` that you will give the metric, for the same reason."),
    "metric": (
        "ptgospa",
        """The metric that you will use: "ptgospa", "tgospa", "pgospa" or "gospa". For the last
        two, a table needs no ids.""",
    ),
}

FOLDERS: Group = {
    "truth": (
        None,
        """A folder of `SEQUENCE/gt/gt.txt`, or of one file for each sequence; a zip archive of
        such a folder; or one file or DataFrame with a column of sequences.""",
    ),
    "estimates": (
        None,
        """A tracker's output in one of those forms, a list of several, or a dictionary from
        trackers' names to them.""",
    ),
    "metric": ("ptgospa", '"ptgospa", or "tgospa" for certain states.'),
    "threshold": (
        None,
        """Score point estimates: keep only the means of the states whose existence is above this.
        By default states are scored as they are.""",
    ),
    "sequences": (None, "The names of the sequences to score; by default all of the truth's."),
    "truth_file": (None, "The truth's file name in each sequence's folder; by default `gt.txt`."),
    "jobs": (None, COMMON["jobs"]),
    "scheduler": (None, COMMON["scheduler"]),
    "progress": (True, COMMON["progress"]),
}

FOLDER_TABLES: Group = {
    "cls": (
        None,
        """The one class to keep, in files that have classes, or "each" for a row for each class;
        by default none is chosen.""",
    ),
    "time_limit": (None, "Seconds for each row of the table; by default there is no limit."),
    "beside": (
        False,
        """Whether to add the columns `HOTA`, `MOTA` and `IDF1`, as fractions, computed by
        TrackEval. Sets with boxes are matched by IoU, and any others by `1 - distance / c`.""",
    ),
}

ALPHA: Group = {"alpha": (2, COMMON["alpha"])}

FAMILY: Group = {
    "objects": (None, "How many objects a family's scene has; by default the family's own number."),
    "steps": (None, "How many steps a family's scene has; by default the family's own number."),
    "seed": (0, "The random seed of a family's first scene."),
    "count": (1, "How many scenes to draw from each family, each with the next seed."),
    "gaussian": (False, "Whether a family's estimates have covariances and existence."),
}

INSTANCES: Group = {
    "instances": (
        None,
        """What to solve. One instance is a `(truth, estimate)` tuple of sets or files, an
        `Instance`, a `Model` or a linear CVXPY problem. The name of a family, such as "crossing",
        gives random scenes, and "hard" the models of `benchmarking.hard`. Give one of these, a
        list, or a dictionary that names them. None stands for every family.""",
    ),
    "methods": (None, '"exact", "relaxed" or both.'),
    "formulations": (
        None,
        'One or several of "reduced", "sparse" and "full". A model has its own formulation.',
    ),
    **FAMILY,
    "reading": (None, "For files, a dictionary of keywords for `read_pair`; by default empty."),
    "c": (None, f"{COMMON['c']} Sets and files need it, and a family has its own default."),
    "gamma": (None, f"{COMMON['gamma']} Sets and files need it, and a family has its own default."),
    "p": PARAMETERS["p"],
    **DISTANCE,
    **WEIGHTS,
}

DRAWING: Group = {
    "steps": (None, "The first and the last step to show, as in `(10, 50)`; by default all."),
    "dims": (
        None,
        """One coordinate to draw against time, or two for the plane, by name or index. By default
        the two of x, y and z that vary most, or else the first two.""",
    ),
    "average": (
        None,
        "How many steps to average in each bar; by default the fewest that leave 250 bars.",
    ),
    "trackers": (
        None,
        """What `pt.average` returns, or a dictionary from trackers' names to such averages. An
        average of comparisons gives two curves.""",
    ),
    "level": (0.95, "The confidence of the bands, by Student's t on the p-th powers."),
}

STUDY: Group = {
    "settings": (
        None,
        "A study's `Settings`: its seed, scenario, model and metric; by default the paper's.",
    ),
}

FILTERING: Group = {
    "measurements": (
        None,
        """A `Measurements`, or a list of scans from step 1. A scan is an array with a row for
        each measurement of that step.""",
    ),
    "model": (
        None,
        """A `LinearGaussianModel` of births, motion and the sensor; by default the paper's, whose
        measurements are x and y.""",
    ),
    "filter": ("tpmbm", '"tpmbm" keeps many hypotheses, and "tpmb" merges them into one.'),
    "pruning": (
        None,
        "A `Pruning`, which says what is too unlikely to keep; by default the paper's.",
    ),
}
