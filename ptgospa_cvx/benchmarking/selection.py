"""From what the user names to a list of instances."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ptgospa_cvx.benchmarking.families import FAMILIES, find_family
from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.benchmarking.programs import ModelInstance, is_model
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.evaluation.dataset import Pair, label
from ptgospa_cvx.evaluation.request import Request
from ptgospa_cvx.limits import MAX_RUNS
from ptgospa_cvx.metrics.arguments import check_sides, parse, split
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.read_options import KEYWORDS, ReadOptions
from ptgospa_cvx.support.integers import checked_integer

if TYPE_CHECKING:
    import cvxpy as cp

    from ptgospa_cvx.modelling.model import Model

Item: TypeAlias = "Instance | str | tuple[Any, Any] | Pair | Model | cp.Problem"
"""An instance, a name, a truth and an estimate as sets or files, a dataset's pair, or a model."""

Items: TypeAlias = "Item | Iterable[Item] | Mapping[str, Item] | None"

Check: TypeAlias = Callable[[int], None]

_HARD = "hard"
_FAMILY_KEYWORDS = ("objects", "steps", "seed", "count", "gaussian")
_MEANT = {
    "solver": "solvers",
    "method": "methods",
    "formulation": "formulations",
    "lp_first": "plain",
}


def select(items: Items, check_count: Check | None = None, /, **keywords: Any) -> list[Instance]:
    """As `select_any`, for a caller that needs two sets."""
    named = _named(items)
    if any(_gives_models(item) for _, item in named):
        raise InputError("this takes families, sets and files; models, as in hard, are for bench")
    return [each for each in _select(named, keywords, check_count) if isinstance(each, Instance)]


def select_any(
    items: Items, check_count: Check | None = None, /, **keywords: Any
) -> list[Instance | ModelInstance]:
    """Checked instances with distinct names. The keywords are described under `bench`.

    `check_count` may refuse the number of instances that families would give, before any is made.
    """
    return _select(_named(items), keywords, check_count)


def _select(
    named: list[tuple[str | None, Item]], keywords: dict[str, Any], check_count: Check | None
) -> list[Instance | ModelInstance]:
    given = {name: value for name, value in keywords.items() if value is not None}
    sizing, given = split(given, _FAMILY_KEYWORDS)
    reading = dict(given.pop("reading", {}))
    if unknown := sorted(given.keys() - Parameters.model_fields.keys()):
        hint = f"; did you mean {_MEANT[unknown[0]]!r}?" if unknown[0] in _MEANT else ""
        raise TypeError(f"unexpected keyword {unknown[0]!r}{hint}")
    sets = [item for _, item in named if not _gives_models(item)]
    if sizing and not any(isinstance(item, str) for item in sets):
        fixed = " (the set hard has fixed sizes and seeds)" * (len(sets) < len(named))
        raise InputError(f"{next(iter(sizing))} applies to families, and none was chosen{fixed}")
    if reading and all(isinstance(item, str | Instance) for item in sets):
        raise InputError("reading applies to pairs of files, and none was given")
    if given and not sets:
        raise InputError(f"{next(iter(given))} applies to sets and files; a model has its own")
    families = [find_family(item) for item in sets if isinstance(item, str)]
    count = checked_integer("count", sizing.get("count", 1), least=1, most=MAX_RUNS)
    for family in families:
        family.checked_size(sizing.get("objects"), sizing.get("steps"), count)
    if check_count:
        check_count(count * len(families))

    instances: list[Instance | ModelInstance] = []
    for name, item in named:
        if _gives_models(item):
            instances += _models(name, item)
        elif isinstance(item, str | Instance):
            found = [item] if isinstance(item, Instance) else _of_family(item, **sizing)
            for each in found:
                own, metric = each.name if name is None else str(name), each.keywords | given
                instances.append(_instance(own, each.truth, each.estimate, metric, each.source))
        else:
            instances += _load(_as_pair(name, item), reading, given)
    for instance in instances:
        if isinstance(instance, Instance):
            check_sides(instance.truth, instance.estimate)
            parse(**instance.keywords)
    return _with_distinct_names(instances)


def check_formulations(instances: list[Instance | ModelInstance], asked: Iterable[str]) -> None:
    """Refuse a choice of formulation that would apply to nothing."""
    models = [each for each in instances if isinstance(each, ModelInstance)]
    own = {"reduced", *(each.facts["formulation"] for each in models)}
    if len(models) == len(instances) and not set(asked) <= own:
        raise InputError("formulations apply to sets and files; a model has its own")


def _named(items: Items) -> list[tuple[str | None, Item]]:
    if isinstance(items, Mapping):
        named: list[tuple[Any, Any]] = list(items.items())
    elif items is None:
        named = [(None, name) for name in FAMILIES]
    elif isinstance(items, str | Side) or _is_pair(items) or not isinstance(items, Iterable):
        named = [(None, items)]
    else:
        named = [(None, item) for item in items]
    if not named:
        raise InputError("there are no instances to run")
    return named


def _is_pair(item: object) -> bool:
    def is_item(each: object) -> bool:
        if _gives_models(each):
            return True
        return each in FAMILIES if isinstance(each, str) else isinstance(each, Instance | tuple)

    return isinstance(item, tuple) and len(item) == 2 and not any(map(is_item, item))


def _gives_models(item: object) -> bool:
    return item == _HARD if isinstance(item, str) else is_model(item)


def _models(name: str | None, item: Any) -> list[ModelInstance]:
    if not isinstance(item, str):
        return [ModelInstance(type(item).__name__.lower() if name is None else str(name), item)]
    from ptgospa_cvx.benchmarking.hard_set import hard

    prefix = "" if name is None else f"{name}/"
    return [ModelInstance(prefix + own, each, {"family": _HARD}) for own, each in hard().items()]


def _of_family(name: str, seed: int = 0, count: int = 1, **size: Any) -> list[Instance]:
    family, first = find_family(name), checked_integer("seed", seed, least=0)
    return [family(**size, seed=each) for each in range(first, first + count)]


def _as_pair(name: str | None, item: object) -> Pair:
    if isinstance(item, Pair):
        return item
    if not (isinstance(item, tuple | list) and len(item) == 2):
        raise InputError(
            "an instance is a (truth, estimate) tuple, the name of a family, an Instance, "
            f"a Model or a CVXPY problem; got {type(item).__name__}"
        )
    truth, estimate = item
    own = Path(estimate).stem if isinstance(estimate, str | os.PathLike) else "sets"
    return Pair(own if name is None else str(name), "", truth, estimate, alone=True)


def _load(pair: Pair, reading: dict[str, Any], metric: dict[str, Any]) -> Iterator[Instance]:
    """An instance for each sequence and class, named by what it has of tracker/sequence/class."""
    if missing := [name for name in ("c", "gamma") if name not in metric]:
        raise InputError(f"your own data needs {' and '.join(missing)}, in the data's units")
    if pair.problem:
        raise InputError(pair.problem)
    sides: dict[str, Any] = {"truth": pair.truth, "estimate": pair.estimate}
    if not reading and all(isinstance(side, Side) for side in sides.values()):
        yield _instance(pair.tracker, **sides, metric=metric, source={})
        return
    # A reader keeps only the positions unless it is told, so `dims` must go to it.
    dims, metric = split(metric, KEYWORDS)
    request = Request("ptgospa", metric, read_options=ReadOptions().updated(**reading | dims))
    source = {role: label(s) for role, s in sides.items() if isinstance(s, str | os.PathLike)}
    source |= request.read_options.model_dump(mode="json", exclude_defaults=True)
    opened = request.open(**sides)
    with request.watched():
        parts = pair.parts(opened)
    for (scene, cls), sequence in parts.items():
        name = "/".join(filter(None, [pair.tracker, sequence, cls]))
        # Only a dataset's pairs have a sequence of their own, and a name that is a tracker's.
        place = {"tracker": pair.sequence and pair.tracker, "sequence": sequence, "class": cls}
        place = {key: value for key, value in place.items() if value}
        sets = request.sets(opened, label(pair.estimate), scene, cls)
        yield _instance(name, *sets, metric, source | place)


def _instance(
    name: str, truth: Side, estimate: Side, metric: dict[str, Any], source: Mapping[str, Any]
) -> Instance:
    own, options = split(metric, ("c", "p", "gamma"))
    return Instance(name, truth, estimate, **own, options=options, source=source)


def _with_distinct_names(
    instances: list[Instance | ModelInstance],
) -> list[Instance | ModelInstance]:
    """Rows are compared by the name of their instance, so a repeated name gets a number."""
    taken = Counter(each.name for each in instances)
    distinct = []
    for instance in instances:
        name, number = instance.name, 0
        if taken[name] > 1:
            while name in taken:
                number += 1
                name = f"{instance.name}-{number}"
            taken[name] = 1
        distinct.append(replace(instance, name=name))
    return distinct
