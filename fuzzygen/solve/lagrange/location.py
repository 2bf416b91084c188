"""A capacitated location problem of one or two echelons, and where its parts are in a model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzygen.model.linear import between
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import NOISE
from fuzzygen.solve.lagrange.grain import grain_of
from fuzzygen.support.arrays import Bools, Floats, Ints, max_by, starts_of, sum_by

ROOMY = 1 + NOISE / 10  # a site that is full at α must not seem overfull, out of rounding
_WIDEST = 1e5
_FEW_GRAINS = 20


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
        """Whether single sources restrict anything. Where no capacity binds, a customer has no use for a second."""
        return self.source_column is not None and not self.is_uncapacitated

    @cached_property
    def is_uncapacitated(self) -> bool:
        """Whether there is one echelon, in which each site could serve all the customers that it has lanes to."""
        arcs = self.arcs
        most = np.maximum(self.loose, self.strict)
        load = sum_by(arcs.site, arcs.hours * most[arcs.row], len(self.capacity))
        return bool((arcs.supply < 0).all() and (load <= self.capacity * ROOMY).all())

    @cached_property
    def dearest_plan(self) -> float:
        """With one echelon, a cost that no plan reaches at any level."""
        dearest = max_by(self.arcs.row, self.arcs.cost, len(self.loose))
        return 2 * float(self.fixed_cost.sum() + dearest @ np.maximum(self.loose, self.strict)) or 1.0

    @cached_property
    def tie_grain(self) -> float:
        """What the arcs' costs are multiples of, if that is so coarse that many of them tie. Otherwise it is 0."""
        grain = grain_of(self.arcs.cost)
        return grain if np.median(self.arcs.cost) <= _FEW_GRAINS * grain else 0.0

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
