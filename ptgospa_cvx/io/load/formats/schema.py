"""The JSON Schema of `ptgospa/2`, which takes in `ptgospa/1`. Running this module prints it."""

import json
from typing import Any

from pydantic.json_schema import models_json_schema

from ptgospa_cvx.models import Mixture, TrajectorySet

_ENTRIES = {
    "mean": "the coordinates",
    "cov": "the covariance matrix",
    "existence": "the probability that the state exists",
    "box": "left, top, width and height",
    "cuboid": "x, y and z of the centre, length, width, height, and the heading in radians from "
    "the x axis towards the y axis, with z up",
}


def json_schema() -> dict[str, Any]:
    """The models' own schema, with the pool and the bounds that their validators add."""
    _, schema = models_json_schema([(TrajectorySet, "validation"), (Mixture, "validation")])
    models = schema["$defs"]
    for model in models.values():  # The rest of a docstring is about Python.
        model["description"] = model["description"].partition("\n\n")[0]
    trajectory = {"$ref": "#/$defs/Trajectory"}
    models["Mixture"]["properties"]["pool"] = {
        "description": "Trajectories that hypotheses refer to by position, from 0.",
        "type": "array",
        "items": trajectory,
    }
    position = {"type": "integer", "minimum": 0}
    models["Hypothesis"]["properties"]["trajectories"]["items"] = {"anyOf": [trajectory, position]}
    for model in ("TrajectorySet", "Mixture"):
        models[model]["properties"]["$schema"] = {"type": "string"}
    fields = models["Trajectory"]["properties"]
    for name, entry in _ENTRIES.items():
        fields[name]["description"] = f"For each step {entry}, or null in a hole."
    fields["mean"]["minItems"] = 1
    _entry(fields["existence"]).update(minimum=0, maximum=1)
    _entry(fields["box"]).update(minItems=4, maxItems=4)
    _entry(fields["cuboid"]).update(minItems=7, maxItems=7)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "ptgospa/2",
        "description": "A set of trajectories, or a weighted mixture of such sets.",
        "oneOf": [{"$ref": "#/$defs/TrajectorySet"}, {"$ref": "#/$defs/Mixture"}],
        "$defs": models,
    }


def _entry(optional_list: dict[str, Any]) -> Any:
    """The schema of one step's entry, where that is not null."""
    return optional_list["anyOf"][0]["items"]["anyOf"][0]


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=2))
