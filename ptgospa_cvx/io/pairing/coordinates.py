"""Choosing the coordinates to compare, and matching them between two sides."""

from dataclasses import dataclass
from typing import Self

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.io import names
from ptgospa_cvx.io.columns.model import Reading
from ptgospa_cvx.io.options import Dims, ReadOptions


@dataclass(frozen=True)
class Space:
    """The coordinates that a source offers. A source without states may have none."""

    source: str
    dimension: int
    dims: tuple[str, ...] | None = None
    state: tuple[str, ...] = ()
    """The coordinates to take unless `dims` chooses, if they are not just the positions."""

    @classmethod
    def of(cls, reading: Reading) -> Self:
        """The coordinates that a reading offers."""
        state = tuple(reading.state or ())
        if reading.tracks is not None:
            return cls(reading.name, reading.tracks.dimension or 0, reading.tracks.dims, state)
        if reading.centred:
            return cls(reading.name, 2, ("x", "y"))
        dims = tuple(reading.coordinates)
        if sorted(dims) == sorted(names.unnamed(len(dims))):
            return cls(reading.name, len(dims))
        return cls(reading.name, len(dims), dims, state)

    def positions(self) -> list[int]:
        """The positions, or every coordinate if none is named like one."""
        dims = self.dims or ()
        found = self.state or names.positions(dims)
        return [dims.index(name) for name in found] or list(range(self.dimension))

    def named(self, index: list[int]) -> tuple[str, ...] | None:
        """The names of some coordinates, if they have any."""
        return self.dims and tuple(self.dims[i] for i in index)

    def choose(self, dims: Dims | None) -> list[int]:
        """The indices of the coordinates that `dims` asks for."""
        if not self.dimension or dims == "all":
            return list(range(self.dimension))
        if dims is None:
            return self.positions()
        index = [self._find(dim) for dim in dims]
        if found := [each for each in index if each is not None]:
            if len(set(found)) < len(found):
                raise InputError(f"--dims must list each coordinate once, got {list(dims)}")
            if len(found) == len(index):
                return found
        raise InputError(
            f"{self.source}: --dims asks for {dims[index.index(None)]!r}, but the states have "
            f"{self.describe(list(range(self.dimension)))}, with indices from 0; --columns "
            "x=NAME,y=NAME makes other columns coordinates"
        )

    def offers(self, dims: tuple[int | str, ...]) -> bool:
        """Whether every one of `dims` is here."""
        return all(self._find(dim) is not None for dim in dims)

    def describe(self, index: list[int]) -> str:
        """Some coordinates in words."""
        listed = ", ".join(self.dims[i] for i in index[:20]) if self.dims else "unnamed"
        return f"dimension {len(index)} ({listed})"

    def _find(self, dim: int | str) -> int | None:
        if isinstance(dim, int):
            return dim if 0 <= dim < self.dimension else None
        for spelling in (str, names.key, names.coordinate_key):
            spelt = [spelling(name) for name in self.dims or ()]
            if spelling(dim) and spelt.count(spelling(dim)) == 1:
                return spelt.index(spelling(dim))
        name = names.axes(self.dims or ()).get(dim)
        return self.dims.index(name) if self.dims and name else None


def match(truth: Space, estimate: Space, options: ReadOptions) -> tuple[list[int], list[int]]:
    """The indices to take from each side, so that they line up."""
    first = _choose(truth, estimate, options.truth_dims, options.dims)
    second = _choose(estimate, truth, options.estimate_dims, options.dims)
    if not first or not second:
        return first, second
    both = f"{truth.source} has {truth.describe(first)} and {estimate.source} has "
    both += estimate.describe(second)
    if len(first) != len(second):
        raise InputError(f"state dimensions differ: {both}; choose coordinates with --dims")
    if truth.dims and estimate.dims and not (options.truth_dims and options.estimate_dims):
        wanted = tuple(truth.dims[i] for i in first)
        chosen = Space(estimate.source, len(second), tuple(estimate.dims[i] for i in second))
        if not chosen.offers(wanted):
            axis = {name: axis for axis, name in names.axes(wanted).items()}
            wanted = tuple(axis.get(name, name) for name in wanted)
        if not chosen.offers(wanted):
            raise InputError(
                f"the coordinates differ: {both}; choose shared ones with --dims, "
                "or pair them in order with --truth-dims and --estimate-dims"
            )
        second = [second[i] for i in chosen.choose(wanted)]
    return first, second


def _choose(space: Space, other: Space, own: Dims | None, shared: Dims | None) -> list[int]:
    if own is not None or shared is None or shared == "all":
        return space.choose(own or shared)
    # A side that has just as many coordinates is already what --dims makes of the other.
    by_name = any(isinstance(dim, str) for dim in shared)
    reduced = len(shared) == space.dimension and not (by_name and space.dims)
    if reduced and not space.offers(shared) and other.offers(shared):
        return space.positions() if len(space.positions()) == len(shared) else space.choose("all")
    index = space.choose(shared)
    unsure = space.dims and other.dimension and not other.dims and not by_name
    if unsure and sorted(index) == sorted(space.positions()):
        return space.positions()
    if unsure and index != space.positions()[: len(index)]:
        raise InputError(
            f"{space.source}: the indices in --dims pick {space.describe(index)} here, which may "
            f"not be what they pick in {other.source}; give --truth-dims and --estimate-dims"
        )
    return index
