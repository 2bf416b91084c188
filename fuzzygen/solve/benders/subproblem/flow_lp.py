"""The LP of a network's flows, as data, and what a solver returns for it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzygen.model.linear import AT_MOST, Model, family_slices, interpolate
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.tolerances import TWELVE_DIGITS
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by

_PENALTY = 30.0  # times what a unit of a row's flows costs


@dataclass(frozen=True, eq=False)
class FlowSolution:
    """Flows that are optimal once each row may be broken at a penalty."""

    columns: Ints  # those that may be above 0
    values: Floats
    duals: Floats  # by row, and 0 for a row that is not live
    is_live: Bools  # by row: whether any of those columns is in it
    penalty_paid: float  # 0 if every row holds
    work: int  # about how many array entries the solver touched


class FlowLp:
    """Minimise `cost · x` subject to `A x + G y ⋛ b(α)` and `0 ≤ x ≤ limit(α) · openness(y)`, for given y and α.

    A column's openness is the value of its switch, or 0 if its host is shut. Columns with the same switch and host
    share a *gate*. Rows that the bounds imply are left out.

    Attributes:
        binary_count: The length of y.
        cost: By column.
        limit_ends: By column, its limit at level 0, and at level 1.
        widest_limits: By column, the larger of those.
        switch: By column, the position of its switch in (y, 1).
        gate: By column, the number of its gate.
        by_row: A.
        on_binaries: G.
        sense: By row.
        rhs_ends: By row, b at level 0, and at level 1.
        is_capacity: By row, whether it has the form `Σ hours · flow ≤ size · switch`.
        family: By row, the position of its family in the model.
    """

    def __init__(self, model: Model) -> None:
        bounds = model.upper_bounds
        assert bounds is not None
        is_flow = ~model.integer
        self.binary_count = int(model.integer.sum())
        self.cost = model.cost[is_flow]
        self.limit_ends = bounds.loose[is_flow], bounds.strict[is_flow]
        self.widest_limits = np.maximum(*self.limit_ends)
        # A column with no switch gets the last entry of (y, 1).
        self.switch = np.append(np.cumsum(model.integer) - 1, self.binary_count)[bounds.switch[is_flow]]
        self._hosts = bounds.hosts.keep_columns(model.integer)
        self._find_gates(bounds.host[is_flow])
        on_flows = model.matrix.keep_columns(is_flow)
        on_binaries = model.matrix.keep_columns(model.integer)
        is_capacity, is_implied = self._capacity_rows(model, on_flows, on_binaries)
        rows = np.flatnonzero((np.diff(on_flows.starts) > 0) & ~is_implied)
        self.by_row = on_flows.take_rows(rows)
        self.on_binaries = on_binaries.take_rows(rows)
        self.sense = model.sense[rows]
        self.rhs_ends = model.loose[rows], model.strict[rows]
        self.is_capacity = is_capacity[rows]
        ends = [span.stop for _, span in family_slices(model.row_families)]
        self.family = np.searchsorted(ends, rows, side="right")

    @cached_property
    def by_column(self) -> Matrix:
        """The transpose of A."""
        return self.by_row.transposed()

    def terms_of(self, columns: Ints) -> Matrix:
        """Return the terms of a few columns, as a matrix with a row for each."""
        is_wanted = np.zeros(len(self.cost), bool)
        is_wanted[columns] = True
        wanted_by_column = self.by_row.keep_columns(is_wanted).transposed()
        return wanted_by_column.take_rows(np.cumsum(is_wanted)[columns] - 1)

    def _find_gates(self, host: Ints) -> None:
        """Number the distinct pairs of switch and host. A column with no host has the last host."""
        host_count = self._hosts.height + 1
        pair = self.switch * host_count + host % host_count
        is_used = np.bincount(pair) > 0
        self.gate = (np.cumsum(is_used) - 1)[pair]
        self._gate_switch, self._gate_host = np.divmod(np.flatnonzero(is_used), host_count)

    def _capacity_rows(self, model: Model, on_flows: Matrix, on_binaries: Matrix) -> tuple[Bools, Bools]:
        """Return which rows have the form `Σ hours · flow ≤ size · switch`, and which of those the bounds imply."""
        has_one_binary = np.diff(on_binaries.starts) == 1
        is_homogeneous = (model.sense == AT_MOST) & (model.loose == 0) & (model.strict == 0)
        first = np.minimum(on_binaries.starts[:-1], len(on_binaries.columns))
        switch = np.append(on_binaries.columns, 0)[first]
        size = -np.append(on_binaries.values, 0)[first]
        is_misfit = (self.switch[on_flows.columns] != switch[on_flows.rows]) | (on_flows.values <= 0)
        all_fit = sum_by(on_flows.rows, is_misfit, on_flows.height) == 0
        is_capacity = has_one_binary & is_homogeneous & (size > 0) & all_fit
        cannot_bind = on_flows.dot(self.widest_limits) <= size * (1 + TWELVE_DIGITS)
        return is_capacity, is_capacity & cannot_bind

    def limits(self, level: float) -> Floats:
        """Return each column's upper bound at a level, if its gate is fully open."""
        return interpolate(*self.limit_ends, level)

    def rhs(self, binaries: Floats, level: float) -> Floats:
        """Return `b(α) − G y`."""
        return interpolate(*self.rhs_ends, level) - self.on_binaries.dot(binaries)

    def openness(self, binaries: Floats) -> Floats:
        """Return how far each gate is open, from 0 to 1."""
        is_hosted = np.append(self._hosts.dot(binaries), 1.0)[self._gate_host] > 0
        return np.where(is_hosted, np.append(binaries, 1.0)[self._gate_switch], 0.0)

    def spread_over_binaries(self, columns: Ints, figures: Floats) -> Floats:
        """Add up each column's figure under a binary that must be 1 for it to be used. The last entry is for none.

        That binary is its switch. A column with only a host, such as stock, counts under each of the host's binaries.
        """
        hosts = self._hosts
        by_gate = sum_by(self.gate[columns], figures, len(self._gate_switch))
        has_only_host = (self._gate_switch == self.binary_count) & (self._gate_host < hosts.height)
        by_host = sum_by(self._gate_host[has_only_host], by_gate[has_only_host], hosts.height)
        by_switch = sum_by(self._gate_switch[~has_only_host], by_gate[~has_only_host], self.binary_count + 1)
        return by_switch + sum_by(hosts.columns, by_host[hosts.rows], self.binary_count + 1)

    @cached_property
    def penalties(self) -> Floats:
        """The price of breaking each row by one unit, which is many times what a unit of its flows costs."""
        limits = self.widest_limits
        terms = self.by_row
        load = terms.magnitudes(limits)
        carried = sum_by(terms.rows, limits[terms.columns], terms.height)
        spent = sum_by(terms.rows, (self.cost * limits)[terms.columns], terms.height)
        unit_cost = np.divide(spent, carried, out=np.zeros(terms.height), where=carried > 0)
        usual_unit_cost = float(np.median(unit_cost[unit_cost > 0])) if unit_cost.any() else 1.0
        units = np.divide(carried, load, out=np.ones(terms.height), where=load > 0)
        return _PENALTY * np.maximum(unit_cost, usual_unit_cost) * units
