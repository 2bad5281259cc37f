"""Every public function explains itself, and what its help says is so."""

import doctest
import inspect
import re
from importlib import import_module
from pathlib import Path
from typing import get_overloads

import jedi
import matplotlib.pyplot as plt
import pytest

import ptgospa_cvx as pt
from docs.scripts import public_names
from ptgospa_cvx.io import ReadOptions
from ptgospa_cvx.metrics.arguments import Options
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.settings import Settings
from ptgospa_cvx.solvers import registry
from ptgospa_cvx.support import keywords

ROOT = Path(__file__).parents[1]
PUBLIC = {
    name: thing
    for names in public_names.contents().values()
    for name in names
    if inspect.isfunction(thing := public_names.find(name))
}
WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in (ROOT / "ptgospa_cvx").rglob("*.py")
    if ">>> " in path.read_text("utf-8")
)
TRUTH, ESTIMATE, PARAMETERS = pt.examples.integrality_gap()
SETS = (TRUTH, ESTIMATE)
TABLES = tuple(pt.to_frame(each) for each in SETS)
FOLDERS = tuple(each.assign(sequence="a") for each in TABLES)
FILES = ("truth.csv", "estimate.csv")
SMALL = {"objects": 2, "steps": 4}
RANGE = PARAMETERS | {"gamma": (7, 8)}
# A small call of each function that passes keywords on.
CALLS = {
    **dict.fromkeys(["ptgospa", "tgospa", "compare", "sweep"], (SETS, PARAMETERS)),
    **dict.fromkeys(["formulate", "calibration", "gaps.shrink"], (SETS, PARAMETERS)),
    **dict.fromkeys(["gospa", "pgospa"], (SETS, {"c": 10})),
    **dict.fromkeys(["landscape", "gaps.paths", "gaps.intervals"], (SETS, RANGE)),
    **dict.fromkeys(["read_pair", "inspect"], (TABLES, {})),
    **dict.fromkeys(["score_folders", "compare_folders"], (FOLDERS, PARAMETERS | {"jobs": 1})),
    "landscape_folders": (FOLDERS, RANGE | {"jobs": 1}),
    "online": ((TRUTH, {4: ESTIMATE}), PARAMETERS),
    "gaps.survey": (FILES, PARAMETERS | {"jobs": 1}),
    "bench": (["separate"], SMALL | {"solvers": "HIGHS", "methods": "relaxed"}),
    "benchmarking.export_mps": (["separate", "mps"], SMALL),
}
# Their help says that these need another metric, or another kind of source.
ELSEWHERE = {"score_folders": {"alpha"}, "gaps.survey": {*keywords.FAMILY}}


@pytest.fixture
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for tracks, path in zip(SETS, FILES, strict=True):
        pt.write(tracks, path)


def named(function):
    """The parameters that completion offers."""
    parameters = inspect.signature(function).parameters
    return {name: each for name, each in parameters.items() if each.kind is not each.VAR_KEYWORD}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_function_describes_its_arguments_and_result_and_ends_in_an_example(name):
    function = PUBLIC[name]
    _, *parts = re.split(r"^(Args|Returns|Example):\n", inspect.getdoc(function), flags=re.M)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    headings = re.findall(r"^ {4}([\w*][\w, ]*): \S", sections.get("Args", ""), re.MULTILINE)
    assert sorted(re.findall(r"\w+", " ".join(headings))) == sorted(named(function))
    assert ("Returns" in sections) == (inspect.signature(function).return_annotation is not None)
    assert [*sections][-1] == "Example"
    assert f"{function.__name__}(" in sections["Example"]


@pytest.mark.slow
@pytest.mark.filterwarnings("error::ptgospa_cvx.PtgospaWarning")
@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_give_what_they_show(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry, "_BACKENDS", dict(registry._BACKENDS))
    flags = doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.testmod(import_module(module), optionflags=flags, verbose=False)
    plt.close("all")
    assert failed == 0
    assert attempted == inspect.getsource(import_module(module)).count(">>> ")


def test_the_stated_defaults_are_those_of_the_models():
    for group, models in [
        (keywords.METRIC, [Parameters, Settings]),
        (keywords.READING_PAIR, [ReadOptions]),
    ]:
        stated = {name: own[0] for names, own in group.items() for name in names.split(", ")}
        fields = {name: each for model in models for name, each in model.model_fields.items()}
        real = {
            name: field.get_default(call_default_factory=True)
            for name, field in fields.items()
            if name not in ("c", "gamma", "p", "method")
        }
        assert {name: stated[name] or None for name in real} == {
            name: default or None for name, default in real.items()
        }


def test_read_options_describes_each_of_its_fields():
    described = re.findall(r"^ {4}(\w[\w, ]*): \S", inspect.getdoc(ReadOptions), re.MULTILINE)
    assert sorted(", ".join(described).split(", ")) == sorted(ReadOptions.model_fields)


def test_the_overload_that_editors_read_has_the_defaults_that_help_states():
    defaults = [
        {name: each.default for name, each in named(function).items()}
        for function in (get_overloads(pt.ptgospa)[-1], pt.ptgospa)
    ]
    assert defaults[0] == defaults[1]


def test_every_function_that_passes_keywords_on_is_tried():
    passing = {f for f in PUBLIC.values() if len(inspect.signature(f).parameters) > len(named(f))}
    assert passing == {PUBLIC[name] for name in CALLS}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.usefixtures("_files")
def test_a_function_takes_every_keyword_that_its_help_offers(name):
    function, (arguments, given) = PUBLIC[name], CALLS[name]
    offered = [*named(function).items()][len(arguments) :]
    defaults = {
        keyword: each.default for keyword, each in offered if keyword not in ELSEWHERE.get(name, ())
    }
    assert function(*arguments, **defaults | given) is not None


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.usefixtures("_files")
def test_a_function_refuses_the_keywords_of_ptgospa_that_its_help_leaves_out(name):
    function, (arguments, given) = PUBLIC[name], CALLS[name]
    others = {keyword: each.default for keyword, each in [*named(pt.ptgospa).items()][4:]}
    others |= {"time_weights": [1] * 4, "switch_weights": [1] * 3, "forgetting": 0.9}
    others |= {"time_limit": 9, "solver_options": {}, "norm": 2, "dim_scales": [1], "dims": [0]}
    for keyword in others.keys() - named(function).keys():
        with pytest.raises((TypeError, pt.InputError)):
            function(*arguments, **given, **{keyword: others[keyword]})


def completed(script):
    return {each.name.removesuffix("=") for each in script.complete() if each.name.endswith("=")}


@pytest.mark.slow
def test_an_editor_and_a_notebook_offer_every_keyword(tmp_path, monkeypatch):
    monkeypatch.setattr(jedi.settings, "cache_directory", str(tmp_path))
    call = "pt.ptgospa(a, b, "
    editor = jedi.Script(f"import ptgospa_cvx as pt\n{call}", project=jedi.Project(ROOT))
    wanted = {"c", "gamma", "p", "method", *Options.__annotations__}
    assert completed(editor) == wanted
    assert completed(jedi.Interpreter(call, [{"pt": pt}])) == wanted
    notebook = jedi.Interpreter("pt.compare(a, b, ", [{"pt": pt}])
    assert completed(notebook) == wanted - {"method"}
