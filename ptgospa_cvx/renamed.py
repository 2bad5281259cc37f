"""Earlier releases' import paths and attributes, which users' programs and pickles still name."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# For each module that is gone, where its names are now.
_HOMES = {
    "io.measurements": {
        "read_measurements": "tracking.files.read_measurements",
        "read_model": "tracking.files.read_model",
    },
    "io.inspection": {"Inspection": "io.reading.inspection.Inspection"},
    "io.options": {"ReadOptions": "read_options.ReadOptions"},
    "io.results": {"SavedResult": "results.saving.SavedResult"},
    "io.saving.results": {"SavedResult": "results.saving.SavedResult"},
    "costs.schedule": {"Schedule": "costs.assignment.Assignment"},
    "formulations.size": {"Size": "solvers.program.Size"},
    "metrics.ledger": {
        "Charges": "costs.decomposition.Charges",
        "Ledger": "costs.decomposition.Decomposition",
        "Terms": "costs.decomposition.Terms",
    },
    "metrics.results": {
        name: f"results.scores.{name}" for name in ("Comparison", "MixtureResult", "Result")
    },
    "metrics.settings": {"Settings": "models.settings.Settings"},
}
# For each attribute that a pickle may hold under an earlier name, its name now.
_ATTRIBUTES = {"price": "switch_cost"}
_PREFIX = f"{__package__}."


class RenamedAttributes:
    """The base of a pickled class that has renamed an attribute since a release."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({_ATTRIBUTES.get(name, name): value for name, value in state.items()})


class _Importer(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: Any, target: Any = None) -> ModuleSpec | None:
        known = fullname.startswith(_PREFIX) and fullname.removeprefix(_PREFIX) in _HOMES
        return ModuleSpec(fullname, self) if known else None

    def exec_module(self, module: ModuleType) -> None:
        for name, home in _HOMES[module.__name__.removeprefix(_PREFIX)].items():
            place, _, attribute = home.rpartition(".")
            setattr(module, name, getattr(import_module(_PREFIX + place), attribute))


def install() -> None:
    """Let `import` find those modules. They have no files, so the tree shows today's layout."""
    sys.meta_path.append(_Importer())
