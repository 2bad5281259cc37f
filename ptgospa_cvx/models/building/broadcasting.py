"""Covariances and existence probabilities, given for some states and meant for all."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from ptgospa_cvx.models.arrays import as_floats
from ptgospa_cvx.models.checks import without_round_off
from ptgospa_cvx.support.arrays import Floats

Axes = Mapping[str, int]
"""The axes that states lie along, such as objects and steps, with their lengths."""


def broadcast_existence(existence: ArrayLike, axes: Axes) -> Floats:
    """A probability for each state."""
    array = without_round_off(as_floats(existence, "existence"))
    if array.shape == tuple(axes.values()):
        return array
    readings = {f"a value for {per}": each for per, each in _along(array, axes, ())}
    return _the_one("existence", array, readings, tuple(axes.values()))


def broadcast_cov(cov: ArrayLike, axes: Axes, dimension: int) -> Floats:
    """A matrix for each state, from matrices or else from variances."""
    array, full = as_floats(cov, "cov"), (*axes.values(), dimension, dimension)
    if array.shape == full:
        return array
    eye = np.eye(dimension)
    readings = {f"a matrix for {per}": each for per, each in _along(array, axes, eye.shape)}
    like_means = array.ndim > 2 and array.shape == full[:-1] and not (array <= 0).any()
    if like_means or not readings:
        for per, each in _along(array, axes, (dimension,)):
            readings[f"the coordinates' variances for {per}"] = each[..., None] * eye
        for per, each in _along(array, axes, ()):
            readings[f"one variance for {per}"] = each[..., None, None] * eye
    return _the_one("cov", array, readings, full)


def _along(array: Floats, axes: Axes, entry: tuple[int, ...]) -> Iterator[tuple[str, Floats]]:
    """Each way in which the array could hold entries of some shape along the axes."""
    split = array.ndim - len(entry)
    if split < 0 or array.shape[split:] != entry:
        return
    lead, sizes = array.shape[:split], list(axes.values())
    if array.size == math.prod(entry) and split <= len(sizes):
        yield "all states", array
    elif split == len(sizes):
        if all(given in (1, size) for given, size in zip(lead, sizes, strict=True)):
            yield "each state", array
    elif split == 1:
        for name in (name for name, size in axes.items() if size == lead[0]):
            yield f"each {name}", array.reshape(*(-1 if n == name else 1 for n in axes), *entry)


def _the_one(
    name: str, array: Floats, readings: dict[str, Floats], full: tuple[int, ...]
) -> Floats:
    if not readings:
        raise ValueError(f"{name} has shape {array.shape}, which does not broadcast to {full}")
    first, *others = (np.broadcast_to(each, full) for each in readings.values())
    if not all(np.array_equal(first, other, equal_nan=True) for other in others):
        raise ValueError(
            f"{name} of shape {array.shape} is ambiguous: it could be {', or '.join(readings)}. "
            f"Give it all the axes of {full}, with length 1 along any that it does not vary on"
        )
    return first
