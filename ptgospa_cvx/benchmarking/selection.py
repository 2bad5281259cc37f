"""From what the user names to a list of instances."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ptgospa_cvx.benchmarking.families import FAMILIES, find_family
from ptgospa_cvx.benchmarking.instance import Instance
from ptgospa_cvx.errors import InputError
from ptgospa_cvx.metrics.arguments import check_sides, parse
from ptgospa_cvx.models import Parameters
from ptgospa_cvx.models.mixture import Side
from ptgospa_cvx.read_options import ReadOptions
from ptgospa_cvx.support.integers import checked_integer

Item = Instance | str | tuple[Any, Any]
"""An instance, the name of a family, or a truth and an estimate as sets or files."""

Items = Item | Iterable[Item] | Mapping[str, Item] | None

_FAMILY_KEYWORDS = ("objects", "steps", "seed", "count", "gaussian")
_PARTS = ("sequence", "class")
_MEANT = {
    "solver": "solvers",
    "method": "methods",
    "formulation": "formulations",
    "lp_first": "plain",
}


def select(items: Items, **keywords: Any) -> list[Instance]:
    """Checked instances with distinct names. The keywords are described under `bench`."""
    given = {name: value for name, value in keywords.items() if value is not None}
    sizing = {name: given.pop(name) for name in _FAMILY_KEYWORDS if name in given}
    reading = dict(given.pop("reading", {}))
    if unknown := sorted(given.keys() - Parameters.model_fields.keys()):
        hint = f"; did you mean {_MEANT[unknown[0]]!r}?" if unknown[0] in _MEANT else ""
        raise TypeError(f"unexpected keyword {unknown[0]!r}{hint}")
    named = _named(items)
    if sizing and not any(isinstance(item, str) for _, item in named):
        raise InputError(f"{next(iter(sizing))} applies to families, and none was chosen")
    if reading and all(isinstance(item, str | Instance) for _, item in named):
        raise InputError("reading applies to pairs of files, and none was given")

    instances: list[Instance] = []
    for name, item in named:
        for each in _expand(item, sizing, reading, given):
            parts = [] if isinstance(item, Instance) else map(each.source.get, _PARTS)
            own = each.name if name is None else str(name)
            instances.append(replace(each, name="/".join([own, *filter(None, parts)])))
    for instance in instances:
        check_sides(instance.truth, instance.estimate)
        parse(**instance.keywords)
    return _with_distinct_names(instances)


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
        return each in FAMILIES if isinstance(each, str) else isinstance(each, Instance | tuple)

    return isinstance(item, tuple) and len(item) == 2 and not any(map(is_item, item))


def _expand(
    item: Item, sizing: dict[str, Any], reading: dict[str, Any], metric: dict[str, Any]
) -> list[Instance]:
    if isinstance(item, Instance):
        return [_with_metric(item, metric)]
    if isinstance(item, str):
        family, size = find_family(item), dict(sizing)
        first = checked_integer("seed", size.pop("seed", 0), least=0)
        seeds = range(first, first + checked_integer("count", size.pop("count", 1), least=1))
        return [_with_metric(family(**size, seed=seed), metric) for seed in seeds]
    if isinstance(item, tuple | list) and len(item) == 2:
        return _from_pair(*item, reading, dict(metric))
    raise InputError(
        "an instance is a (truth, estimate) tuple, the name of a family or an Instance; "
        f"got {type(item).__name__}"
    )


def _from_pair(
    truth: Any, estimate: Any, reading: dict[str, Any], metric: dict[str, Any]
) -> list[Instance]:
    """An instance for each sequence of the truth and, under `cls="each"`, for each class."""
    if missing := [name for name in ("c", "gamma") if name not in metric]:
        raise InputError(f"your own data needs {' and '.join(missing)}, in the data's units")
    sides = {"truth": truth, "estimate": estimate}
    paths = {
        role: os.fspath(side) for role, side in sides.items() if isinstance(side, str | os.PathLike)
    }
    source: dict[str, Any] = dict(paths)
    found: list[tuple[Any, ...]] = [(truth, estimate, {})]
    if reading or not all(isinstance(side, Side) for side in sides.values()):
        from ptgospa_cvx.io.reading import open_pair

        # A reader keeps only the positions unless it is told, so `dims` must go to it.
        dims = {"dims": metric.pop("dims")} if "dims" in metric else {}
        options = ReadOptions().updated(**{**reading, **dims})
        base, periodic = metric.get("base", "wasserstein"), metric.get("periodic")
        opened = open_pair(truth, estimate, options, base=base, periodic=periodic)
        found = [
            (*opened.sets(*part), {k: v for k, v in zip(_PARTS, part, strict=True) if v})
            for part in opened.parts(opened.truth_sequences)
        ]
        source |= options.model_dump(mode="json", exclude_defaults=True)
    name = Path(paths["estimate"]).stem if "estimate" in paths else "sets"
    return [
        _with_metric(
            Instance(name, x, y, metric["c"], metric["gamma"], source=source | part), metric
        )
        for x, y, part in found
    ]


def _with_metric(instance: Instance, metric: dict[str, Any]) -> Instance:
    options = instance.keywords | metric
    own = {name: options.pop(name) for name in ("c", "p", "gamma")}
    return replace(instance, **own, options=options)


def _with_distinct_names(instances: list[Instance]) -> list[Instance]:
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
