"""Which members of one dimension each record of a table covers, when a row may say `*`."""

from dataclasses import dataclass, replace

import numpy as np

from fuzzygen.network.data.members import Facilities
from fuzzygen.network.input.labels.axes import ALL, BAD
from fuzzygen.support.arrays import Bools, Ints, segment_starts

WILDCARD = 4
"""What one wildcard adds to a row's generality. It outweighs the 1 for each end of a lane that has no stated kind."""


@dataclass(frozen=True)
class Coverage:
    """The members of one dimension that each record covers. Record r covers `members[first[r] : first[r] + count[r]]`.

    Attributes:
        size: How many members the dimension has.
        members: Runs of positions in the dimension, which the records share.
        first: Where each record's run starts.
        count: The length of each record's run. It is 0 for a record with an unknown label.
        generality: The weight of each record's wildcards. Of two rows for one thing, the less general holds.
    """

    size: int
    members: Ints
    first: Ints
    count: Ints
    generality: Ints

    @classmethod
    def of_axis(cls, positions: Ints, size: int) -> "Coverage":
        """Return the coverage of records that each have a position on an axis, or `ALL` or `BAD`."""
        is_wildcard = positions == ALL
        count = np.select([is_wildcard, positions == BAD], [size, 0], default=1)
        first = np.maximum(positions, 0)
        return cls(size, np.arange(size), first, count, generality=WILDCARD * is_wildcard)

    @classmethod
    def of_facilities(cls, sites: Facilities, node: Ints, technology: Ints) -> "Coverage":
        """Return the facilities that each record's site and technology pick out. Either may be `ALL` or `BAD`."""
        # Each distinct pair is looked up once. Positions start at BAD, so they are shifted to give one code for a pair.
        width = len(sites.technologies) - BAD
        pairs, pair_of_record = np.unique((node - BAD) * width + technology - BAD, return_inverse=True)
        runs = [_facilities_with(sites, pair // width + BAD, pair % width + BAD) for pair in pairs.tolist()]
        starts = segment_starts([len(run) for run in runs])
        return cls(
            size=len(sites),
            members=np.concatenate([np.empty(0, np.int64), *runs]),
            first=starts[pair_of_record],
            count=np.diff(starts)[pair_of_record],
            generality=WILDCARD * (node == ALL) + WILDCARD * (technology == ALL),
        )

    def across_kinds(self, spans_kinds: Bools) -> "Coverage":
        """Return this coverage, with a wildcard for several kinds of place as more general than one for one kind."""
        return replace(self, generality=self.generality + spans_kinds)


def _facilities_with(sites: Facilities, node: int, technology: int) -> Ints:
    at_node = (sites.node == node) | (node == ALL)
    has_technology = (sites.technology == technology) | (technology == ALL)
    return np.flatnonzero(at_node & has_technology)
