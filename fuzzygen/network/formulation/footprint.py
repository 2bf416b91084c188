"""What one rule has put into a model, and whether that leaves the bounds on the flows true.

Every formulation caps capacities and flows at what the demand could use (`data/bounds.py`). The caps are right because
any optimum can be trimmed: take away the goods that nobody asked for, and what is left is a plan that costs no more.
Trimming only lowers continuous columns, and keeps the binaries. So it cannot break a row in which those columns only
use up room, such as `Σ flow ≤ limit`, and it cannot raise a cost that is never negative. A rule that adds only such
rows and costs keeps the caps true, and need not say so.

The same rule cannot make the cover rows (`data/cover.py`) false. They follow from the demand, balance and capacity
rows, which it leaves as they are.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from fuzzygen.model.builder import LinearModelBuilder
from fuzzygen.model.linear import AT_LEAST, AT_MOST, Model
from fuzzygen.support.arrays import Ints


@dataclass
class Footprint:
    """What one rule has put into a model.

    Attributes:
        column_ranges: The columns that it added.
        row_ranges: The rows that it added.
        adds_costs: Whether it added to the cost of any column.
        adds_terms: Whether it added terms to the rows of another rule.
    """

    column_ranges: list[range] = field(default_factory=list)
    row_ranges: list[range] = field(default_factory=list)
    adds_costs: bool = False
    adds_terms: bool = False

    @contextmanager
    def recording(self, builder: LinearModelBuilder) -> Iterator[None]:
        """Record all that is added to the builder within the block."""
        width = builder.width
        height = builder.height
        cost_count = builder.added_cost_count
        yield
        self.column_ranges.append(range(width, builder.width))
        self.row_ranges.append(range(height, builder.height))
        self.adds_costs |= builder.added_cost_count > cost_count

    @property
    def is_empty(self) -> bool:
        """Whether the model would be the same without the rule."""
        return not (any(self.column_ranges) or any(self.row_ranges) or self.adds_costs or self.adds_terms)

    @property
    def columns(self) -> Ints:
        """The numbers of the columns that the rule added."""
        return _numbers_in(self.column_ranges)

    @property
    def rows(self) -> Ints:
        """The numbers of the rows that the rule added."""
        return _numbers_in(self.row_ranges)

    def why_bounds_may_fail(self, model: Model) -> str | None:
        """Return what the rule does that could make it pay to move more goods, or None if it does no such thing."""
        if self.adds_terms:
            return "adds terms to the rows of another rule"
        is_trimmed = ~model.integer
        is_trimmed[self.columns] = False
        if self.adds_costs and (model.objective[is_trimmed] < 0).any():
            return "makes a cost negative"
        rows = self.rows
        entries = model.matrix.take_rows(rows)
        sense = model.sense[rows][entries.rows]
        uses_up_room = np.where(entries.values > 0, sense == AT_MOST, sense == AT_LEAST)
        if (is_trimmed[entries.columns] & ~uses_up_room).any():
            return "has a row that a plan could meet by moving more goods"
        return None


def _numbers_in(ranges: list[range]) -> Ints:
    return np.concatenate([np.arange(numbers.start, numbers.stop) for numbers in ranges])
