"""The coordinates that a source offers, and choosing among them."""

from dataclasses import dataclass
from typing import Self

from ptgospa_cvx.errors import InputError
from ptgospa_cvx.findings import Hint, error
from ptgospa_cvx.io import names
from ptgospa_cvx.io.interpret.reading import Reading
from ptgospa_cvx.read_options import Dims

NO_SUCH_COORDINATE = error(
    "no-such-coordinate",
    "{dim!r} is asked for, but the states have {offered}, with indices from 0",
    "`dims` names a coordinate that the source lacks.",
    Hint("makes other columns coordinates", columns="x=NAME,y=NAME"),
)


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

    def labels(self, index: list[int]) -> list[str]:
        """Their names, or those of the columns that stand for coordinates without any."""
        return [(self.dims or names.unnamed(self.dimension))[i] for i in index]

    def choose(self, dims: Dims | None) -> list[int]:
        """The indices of the coordinates that `dims` asks for."""
        if not self.dimension or dims == "all":
            return list(range(self.dimension))
        if dims is None:
            return self.positions()
        index = [self._find(dim) for dim in dims]
        if found := [each for each in index if each is not None]:
            if len(set(found)) < len(found):
                raise InputError(f"dims must list each coordinate once, got {list(dims)}")
            if len(found) == len(index):
                return found
        offered = self.describe(list(range(self.dimension)))
        raise InputError(
            NO_SUCH_COORDINATE(self.source, dim=dims[index.index(None)], offered=offered)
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
