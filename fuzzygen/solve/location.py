"""A capacitated location problem of one or two echelons, and where its parts are in a model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzygen.model.linear import between
from fuzzygen.support.arrays import Floats, Ints, starts_of


@dataclass(frozen=True, eq=False)
class Location:
    """Sites send goods along arcs to rows. A row is a customer's demand, or what a warehouse must get to send on.

    No cost is negative, and arcs are in order of site.
    """

    site_column: Ints
    capacity: Floats
    fixed_cost: Floats
    state: Ints  # 1 if it must open, 0 if it may not, and otherwise -1
    supply: Ints  # the row that a site draws on, or -1
    covers: Ints  # 0 or 1 for each of two sets of sites that all goods pass through, or -1
    loose: Floats  # by row, and 0 for a warehouse
    strict: Floats
    arc_column: Ints
    arc_site: Ints
    arc_row: Ints
    arc_cost: Floats
    source_column: Ints | None  # by arc, if each customer has a single source

    @property
    def is_single(self) -> bool:
        return self.source_column is not None

    @cached_property
    def starts(self) -> Ints:
        return starts_of(np.bincount(self.arc_site, minlength=len(self.capacity)))

    def demand(self, level: float) -> Floats:
        return between(self.loose, self.strict, level)
