"""How trajectory densities are held.

A trajectory Bernoulli is a mixture over birth (step and Gaussian) and end step. Given both, the
states form a Gauss-Markov chain, also after TPMB's merge: the merged densities differ in the
newest state alone, and share the law of the past given that state. So filtered moments are all
that a smoother needs. They are kept as a tree, in which hypotheses share their common past.
"""

from copy import copy
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ptgospa_cvx.support.arrays import Floats, Ints, Rows, expand, spans

ROOT = -1
"""The parent of a trajectory's first state."""


@dataclass
class States(Rows):
    """Filtered states, each of the trajectories with one birth that are alive at `step`.

    `weight` is the probability that the trajectory exists, has that birth and is alive; for
    undetected objects it is an expected number. `carry` is the factor by which the update at
    `step` scaled the probability of each earlier end.
    """

    parent: Ints
    start: Ints
    step: Ints
    weight: Floats
    carry: Floats
    mean: Floats
    cov: Floats


@dataclass
class Bernoullis:
    """Trajectory Bernoullis. `leaf` lists their newest states, and the sorted `owner` whose.

    `ended` is the probability that a trajectory exists and ended before its newest states.
    """

    track: Ints
    existence: Floats
    ended: Floats
    owner: Ints
    leaf: Ints

    def __len__(self) -> int:
        return len(self.track)

    def __getitem__(self, index: Ints) -> Self:
        owner, rows = expand(*spans(self.owner, index))
        own = (self.track[index], self.existence[index], self.ended[index])
        return type(self)(*own, owner, self.leaf[rows])

    def join(self, other: Self) -> Self:
        """These Bernoullis, then the others."""
        shifted = replace(other, owner=other.owner + len(self))
        columns = zip(vars(self).values(), vars(shifted).values(), strict=True)
        return type(self)(*map(np.concatenate, columns))

    @classmethod
    def none(cls) -> Self:
        """No Bernoullis."""
        index, real = np.zeros(0, int), np.zeros(0)
        return cls(index, real, real, index, index)


class Tree:
    """The states of all hypotheses, each pointing to the one before it."""

    def __init__(self, dimension: int) -> None:
        index, real = np.zeros(0, int), np.zeros(0)
        mean, cov = np.zeros((0, dimension)), np.zeros((0, dimension, dimension))
        self.states = States(index, index, index, real, real, mean, cov)
        self.size = 0

    def add(self, states: States) -> Ints:
        """Store states, and return their positions."""
        first, self.size = self.size, self.size + len(states)
        for name, column in vars(states).items():
            stored = getattr(self.states, name)
            if self.size > len(stored):
                grown = np.empty((4 * self.size, *stored.shape[1:]), stored.dtype)
                grown[:first] = stored[:first]
                setattr(self.states, name, stored := grown)
            stored[first : self.size] = column
        return np.arange(first, self.size)

    def ancestry(self, leaves: Ints) -> Ints:
        """The positions of some states and of all that came before them, in order."""
        reached = np.zeros(self.size + 1, bool)
        reached[ROOT] = True
        while len(leaves):
            reached[leaves] = True
            leaves = self.states.parent[leaves]
            leaves = leaves[~reached[leaves]]
        return np.flatnonzero(reached[:ROOT])

    def keep(self, leaves: Ints) -> Ints:
        """Forget the states that lead to none of `leaves`; return where the others moved."""
        kept = self.ancestry(leaves)
        moved = np.full(self.size + 1, ROOT)
        moved[kept] = np.arange(len(kept))
        states = self.states[kept]
        self.states, self.size = replace(states, parent=moved[states.parent]), len(kept)
        return moved

    def snapshot(self) -> Self:
        """The tree as it is now. It shares the arrays, since no stored state is overwritten."""
        frozen = copy(self)
        frozen.states = self.states[: self.size]
        return frozen
