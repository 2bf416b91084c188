"""A capacitated facility location problem of one or two echelons, and where its parts are in a model."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fuzzygen.model.linear import interpolate
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import NOISE
from fuzzygen.solve.lagrange.granularity import granularity_of
from fuzzygen.support.arrays import Bools, Floats, Ints, max_by, segment_starts, sum_by

# The states of a site. That of a fixed site is the value of its binary.
FREE = -1
CLOSED = 0
OPEN = 1

CAPACITY_ALLOWANCE = 1 + NOISE / 10
"""A factor on each capacity, so that rounding does not make a site that is just full seem overfull."""
_WIDEST_RANGE = 1e5  # the largest ratio between figures that share one unit in an LP
_FEW_MULTIPLES = 20  # if the median cost is no more than so many times the granularity, many costs tie


@dataclass(frozen=True, eq=False)
class EchelonCover:
    """The rows `Σ size · open ≥ need`, which say that the open sites of an echelon can hold all the demand.

    Attributes:
        member_of: By site, the one row that it is in.
        size: By site, its coefficient in that row.
        loose: By row, the need at level 0.
        strict: By row, the need at level 1.
    """

    member_of: Ints
    size: Floats
    loose: Floats
    strict: Floats


@dataclass(frozen=True, eq=False)
class Arcs:
    """The ways in which a site can send goods to a row, sorted by site.

    Attributes:
        site: The site that sends the goods.
        row: The row that gets them.
        supply: The row from which the site must draw them, or -1 if it makes them.
        hours: How much of the site's capacity one unit takes.
        cost: The cost of one unit, which is never negative.
        column: The flow's column in the model.
    """

    site: Ints
    row: Ints
    supply: Ints
    hours: Floats
    cost: Floats
    column: Ints

    def __len__(self) -> int:
        return len(self.cost)


class SideRow(NamedTuple):
    """A row `coefficients · open ≤ limit` on the sites, which plans must keep but the bound leaves out."""

    coefficients: Floats
    limit: float


@dataclass(frozen=True, eq=False)
class LocationProblem:
    """A facility location problem, in which open sites send goods along arcs to rows.

    A site is a place with one technology. A row is a customer's demand for a product, or the balance of a product at
    a warehouse, which must get whatever it sends on.

    Attributes:
        site_column: By site, its binary's column in the model.
        fixed_cost: By site, the cost of opening it.
        state: By site, `OPEN` if it must open, `CLOSED` if it may not, and otherwise `FREE`.
        limited_sets: A row of ones for each set of sites of which only so many may open.
        most_open: By such set, how many may open.
        cover: The capacity that each echelon needs.
        capacity: By site, its hours.
        loose: By row, the demand at level 0. It is 0 for a warehouse's balance.
        strict: By row, the demand at level 1.
        arcs: The ways to send goods.
        source_column: By arc, the column of the binary that makes it its customer's single source. It is None if
            demand may be split.
        side_rows: Any other rows on the sites.
    """

    site_column: Ints
    fixed_cost: Floats
    state: Ints
    limited_sets: Matrix
    most_open: Floats
    cover: EchelonCover
    capacity: Floats
    loose: Floats
    strict: Floats
    arcs: Arcs
    source_column: Ints | None = None
    side_rows: tuple[SideRow, ...] = ()

    @property
    def site_count(self) -> int:
        """The number of sites."""
        return len(self.capacity)

    @property
    def row_count(self) -> int:
        """The number of demands and balances."""
        return len(self.loose)

    @property
    def has_two_echelons(self) -> bool:
        """Whether some site must draw its goods from another."""
        return bool((self.arcs.supply >= 0).any())

    @property
    def is_single_sourced(self) -> bool:
        """Whether single sourcing restricts anything. Where no capacity binds, no customer needs a second source."""
        return self.source_column is not None and not self.is_uncapacitated

    @cached_property
    def is_uncapacitated(self) -> bool:
        """Whether there is one echelon, in which each site could serve all the customers that it has arcs to."""
        arcs = self.arcs
        most_demand = np.maximum(self.loose, self.strict)
        most_load = sum_by(arcs.site, arcs.hours * most_demand[arcs.row], self.site_count)
        return not self.has_two_echelons and bool((most_load <= self.capacity * CAPACITY_ALLOWANCE).all())

    @cached_property
    def cost_ceiling(self) -> float:
        """A cost that no plan reaches at any level, if there is one echelon."""
        dearest_arc = max_by(self.arcs.row, self.arcs.cost, self.row_count)
        dearest_plan = float(self.fixed_cost.sum() + dearest_arc @ np.maximum(self.loose, self.strict))
        return 2 * dearest_plan or 1.0

    @cached_property
    def tie_granularity(self) -> float:
        """What the arcs' costs are multiples of, if that is so coarse that many of them tie, and otherwise 0."""
        granularity = granularity_of(self.arcs.cost)
        return granularity if np.median(self.arcs.cost) <= _FEW_MULTIPLES * granularity else 0.0

    @property
    def is_well_scaled(self) -> bool:
        """Whether one unit will do for all the demands, and one for all the hours."""
        return _has_narrow_range(self.strict[self.strict > 0]) and _has_narrow_range(self.arcs.hours)

    @cached_property
    def arc_starts(self) -> Ints:
        """Where each site's arcs begin, and then where the last site's end."""
        return segment_starts(np.bincount(self.arcs.site, minlength=self.site_count))

    def demand(self, level: float) -> Floats:
        """Return the demand of each row at a level."""
        return interpolate(self.loose, self.strict, level)

    def allows(self, opened: Bools) -> bool:
        """Return whether these sites keep the side rows and the limits on how many may open."""
        keeps_side_rows = all(row.coefficients @ opened <= row.limit for row in self.side_rows)
        return keeps_side_rows and bool((self.limited_sets.dot(opened.astype(float)) <= self.most_open).all())


def _has_narrow_range(figures: Floats) -> bool:
    return len(figures) > 0 and bool(figures.max() <= _WIDEST_RANGE * figures.min())
