"""A capacitated location problem of one or two echelons, and where its parts are in a model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzygen.model.linear import between
from fuzzygen.model.matrix import Matrix
from fuzzygen.support.arrays import Bools, Floats, Ints, starts_of

_WIDEST = 1e5


@dataclass(frozen=True, eq=False)
class Cover:
    """Σ size · open ≥ need, over each of some sets of sites. Each site is in one."""

    member_of: Ints
    size: Floats
    loose: Floats
    strict: Floats


@dataclass(frozen=True, eq=False)
class Arcs:
    """In order of site. No cost is negative."""

    site: Ints
    row: Ints
    supply: Ints  # the row that it draws on, or -1
    hours: Floats
    cost: Floats
    column: Ints

    def __len__(self) -> int:
        return len(self.cost)


@dataclass(frozen=True, eq=False)
class Location:
    """An open site, which is a place with one technology, sends goods along arcs to rows.

    A row is a demand, or what a warehouse must get in order to send it on.
    """

    site_column: Ints
    fixed_cost: Floats
    state: Ints  # 1 if it must open, 0 if it may not, and otherwise -1
    counted: Matrix  # sets of sites, of each of which `most_open` may open
    most_open: Floats
    cover: Cover
    capacity: Floats
    loose: Floats  # by row, and 0 for a warehouse
    strict: Floats
    arcs: Arcs
    source_column: Ints | None = None  # by arc, if each customer has a single source
    further: tuple[tuple[Floats, float], ...] = ()  # rows on the sites, with their limits, that the bound leaves out

    @property
    def is_single(self) -> bool:
        return self.source_column is not None

    @property
    def is_well_scaled(self) -> bool:
        """Whether one unit will do for all the demands, and one for all the hours."""
        return all(
            len(own) and own.max() <= _WIDEST * own.min() for own in (self.strict[self.strict > 0], self.arcs.hours)
        )

    @cached_property
    def starts(self) -> Ints:
        return starts_of(np.bincount(self.arcs.site, minlength=len(self.capacity)))

    def demand(self, level: float) -> Floats:
        return between(self.loose, self.strict, level)

    def allows(self, opened: Bools) -> bool:
        is_within = all(row @ opened <= limit for row, limit in self.further)
        return is_within and bool((self.counted.dot(opened.astype(float)) <= self.most_open).all())
