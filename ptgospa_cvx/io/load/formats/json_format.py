"""The package's own lossless format: `ptgospa/1`, or `ptgospa/2` with cuboids."""

from typing import Any

from pydantic_core import to_json

from ptgospa_cvx.errors import InputError, as_input_error
from ptgospa_cvx.files.sizes import check_size
from ptgospa_cvx.models import Mixture, TrajectorySet
from ptgospa_cvx.models.trajectory import STORED

_VERSIONS = ("ptgospa/1", "ptgospa/2")


def is_stored_set(document: Any) -> bool:
    """Whether some JSON is meant as the package's own. Other records may be "trajectories" too."""
    if not isinstance(document, dict):
        return False
    if str(document.get("format")).startswith("ptgospa") or "hypotheses" in document:
        return True
    listed = document.get("trajectories")
    fields = {key for each in _objects(listed) for key in each}
    is_other = isinstance(listed, dict) or (fields and not fields & {"start", "mean"})
    return "trajectories" in document and not is_other


def are_trajectories(listed: Any) -> bool:
    """Whether some JSON lists trajectories in the package's own way, with `start` and `mean`."""
    return any({"start", "mean"} <= each.keys() for each in _objects(listed))


def to_tracks(document: Any, name: str) -> TrajectorySet | Mixture:
    """The set or mixture in a document of the package's own."""
    if (version := document.get("format", _VERSIONS[0])) not in _VERSIONS:
        raise InputError(
            f"{name}: the format is {version!r:.60}, but this release reads "
            f"{' and '.join(map(repr, _VERSIONS))}"
        )
    document.pop("$schema", None)
    _check_size(document, name)
    model = Mixture if "hypotheses" in document else TrajectorySet
    with as_input_error(name):
        return model.model_validate(document, context=STORED)


def dumps(tracks: TrajectorySet | Mixture) -> bytes:
    """A set or mixture as JSON, with a line for each trajectory and each hypothesis."""
    parts = tracks.model_dump(include={"format", "dims", "grid"})
    fields = [to_json(key) + b": " + to_json(value) for key, value in parts.items()]
    lines = [each.model_dump_json().encode() for each in tracks.distinct]
    if isinstance(tracks, TrajectorySet):
        fields.append(b'"trajectories": ' + _array(lines))
    else:
        members = [own.tolist() for own in tracks.members()]
        pooled = sum(map(len, members)) > len(lines)
        if pooled:
            fields.append(b'"pool": ' + _array(lines))
        hypotheses = [
            b'{"weight": %b, "trajectories": %b}'
            % (to_json(one.weight), to_json(own) if pooled else _array([lines[i] for i in own]))
            for one, own in zip(tracks.hypotheses, members, strict=True)
        ]
        fields.append(b'"hypotheses": ' + _array(hypotheses))
    return b"{" + b",\n ".join(fields) + b"}\n"


def _array(lines: list[bytes]) -> bytes:
    return b"[\n  " + b",\n  ".join(lines) + b"]" if lines else b"[]"


def _check_size(document: dict[str, Any], name: str) -> None:
    """Count what the arrays will hold, since a `null` is short but its hole is not."""
    lists = [document.get("trajectories"), document.get("pool")]
    lists += [one.get("trajectories") for one in _objects(document.get("hypotheses"))]
    states = numbers = 0
    for trajectory in (each for listed in lists for each in _objects(listed)):
        for field, entries in trajectory.items():
            if isinstance(entries, list):
                states += len(entries) * (field == "mean")
                numbers += len(entries) * _size(next(filter(None, entries), None))
    check_size(name, states, 1)
    check_size(name, 1, numbers)


def _objects(value: Any) -> list[dict[str, Any]]:
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def _size(entry: Any) -> int:
    return len(entry) * _size(entry[0]) if isinstance(entry, list) and entry else 1
