"""The model that Benders decomposition bounds: only the sites are binary, and each lane has the tightest bound.

For any choice of sites, an optimal plan of the original gives a solution here that costs no more. So this model's
optimum is a lower bound. It differs from the original in three ways.

- A single-source customer may spread its demand over several facilities, but by the same shares for every product and
  period. With hundreds of small customers, few of them are ever split, so this is nearly exact. The demand at a level
  is `(1 − α) · low + α · high`, so there is a column for each of the two parts, and the matrix is the same at every
  level. Only the right-hand sides and the bounds move.
- Where it can pay to deliver more than the demand, the excess gets a column of its own. Otherwise a lane's bound would
  be the high demand, and a site that is three quarters open could serve all of the low demand.
- Any other binary that the master does not take is left out, and its rows are eased to suit either of its values.

A network with none of these is its own relaxation. With only the second, the relaxation is exact.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fuzzygen.model.builder import ABSENT
from fuzzygen.model.linear import AT_LEAST, AT_MOST, EQUAL, Family, Model, VariableUpperBounds
from fuzzygen.model.matrix import Matrix
from fuzzygen.model.reformulation import (
    MatrixEntries,
    Reformulation,
    in_families,
    keep_rows,
    redundant_rows,
    with_sparse_rows,
)
from fuzzygen.network.formulation.shares.deliveries import SERVES_ROWS, SOURCE_ROWS, Deliveries
from fuzzygen.network.formulation.shares.sourcing import Sourcing
from fuzzygen.network.formulation.shares.substitution import Substitution
from fuzzygen.support.arrays import Bools, Floats, Ints, sum_by


def share_relaxation(deliveries: Deliveries, model: Model, is_left_out: Bools) -> Reformulation:
    """Return the relaxation of a model, which must have its variable upper bounds.

    `is_left_out` marks the binaries that the master does not take. It must include those of the sources.
    """
    # The variable upper bounds say all that the first of these rows do, and the shares take the place of the others.
    is_dropped = in_families(model.row_families, [*SERVES_ROWS, *SOURCE_ROWS, "single_source"])
    eased = _without_binaries(keep_rows(model, ~is_dropped), is_left_out)
    return _ShareRelaxation(deliveries, eased, is_left_out).build()


def _without_binaries(model: Model, is_left_out: Bools) -> Model:
    """Return a relaxation that has no terms in these binaries, though it still has their columns.

    In each inequality, a binary is given whichever of 0 and 1 loosens that row. An equation has no such value, so it is
    dropped. So is an inequality that can then no longer bind.
    """
    matrix = model.matrix
    is_removed = is_left_out[matrix.columns]
    if not is_removed.any():
        return model
    rows = matrix.rows[is_removed]
    coefficients = matrix.values[is_removed]
    loosens = model.sense[rows] * coefficients > 0
    leeway = sum_by(rows, np.where(loosens, coefficients, 0), matrix.height)
    binary_count = np.bincount(rows, minlength=matrix.height)
    is_switch_row = (binary_count == 1) & (leeway < 0) & _limits_flows_only(model, is_removed)
    eased = replace(
        model,
        objective=model.objective + _fixed_costs_per_unit(model, is_removed, is_switch_row),
        matrix=replace(matrix, values=np.where(is_removed, 0, matrix.values)),
        loose=model.loose - leeway,
        strict=model.strict - leeway,
    )
    assert model.upper_bounds is not None
    upper = np.where(model.integer, model.upper, np.maximum(model.upper_bounds.loose, model.upper_bounds.strict))
    may_bind = (model.sense != EQUAL) & ~redundant_rows(eased, upper)
    return keep_rows(eased, (binary_count == 0) | may_bind)


def _limits_flows_only(model: Model, is_removed: Bools) -> Bools:
    """Return which rows say `≤ 0` and, apart from the removed terms, only add up continuous columns."""
    matrix = model.matrix
    is_other_term = ~is_removed & ((matrix.values < 0) | model.integer[matrix.columns])
    has_other_term = sum_by(matrix.rows, is_other_term, matrix.height) > 0
    limits_flows: Bools = (model.sense == AT_MOST) & (model.loose == 0) & (model.strict == 0) & ~has_other_term
    return limits_flows


def _fixed_costs_per_unit(model: Model, is_removed: Bools, is_switch_row: Bools) -> Floats:
    """Return by column a cost for each unit, which spreads each removed binary's cost over the flows that it allows.

    A switch row says `Σ flow ≤ most · binary`. Adding up all those of one binary shows that it is at least the sum of
    the flows over the sum of the `most`. So charging its cost on that ratio never charges more than the original does.
    """
    matrix = model.matrix
    is_switch_term = is_removed & is_switch_row[matrix.rows]
    rows = matrix.rows[is_switch_term]
    binaries = matrix.columns[is_switch_term]
    total_allowed = sum_by(binaries, -matrix.values[is_switch_term], matrix.width)
    cost_by_row = np.zeros(matrix.height)
    cost_by_row[rows] = model.objective[binaries] / total_allowed[binaries]
    cost_by_term = np.where(is_removed, 0, cost_by_row[matrix.rows] * matrix.values)
    return sum_by(matrix.columns, cost_by_term, matrix.width)


class _ShareColumns(NamedTuple):
    """The columns for one part of the demand, by share, and that part's total units by customer."""

    columns: Ints
    total_units: Floats


class _AddedBounds(NamedTuple):
    """The variable upper bounds of some new columns. `switch` has the positions of binaries in the original."""

    switch: Ints
    loose: Floats
    strict: Floats


class _ShareRelaxation:
    """The steps that put shares and excesses into one model. The `_add` methods add columns, and `_with` adds rows."""

    def __init__(self, deliveries: Deliveries, model: Model, is_left_out: Bools) -> None:
        assert model.upper_bounds is not None
        self._deliveries = deliveries
        self._original = model
        self._original_bounds = model.upper_bounds
        self._sourcing = Sourcing(deliveries, model, model.loose, model.strict)
        self._low_demand = self._sourcing.units(model.loose)  # by delivery, as is the next
        self._high_demand = self._sourcing.units(model.strict)
        self._is_column_kept = ~is_left_out
        self._is_column_kept[deliveries.column[self._sourcing.is_replaced]] = False
        self._substitution = Substitution(model, self._is_column_kept)
        self._added_bounds: list[_AddedBounds] = []  # in the order of the new columns

    def build(self) -> Reformulation:
        """Return the relaxation, with the matrix that turns its solutions into values of the original's columns."""
        low_shares = self._add_shares(is_high=False)
        high_shares = self._add_shares(is_high=True)
        excess = self._add_excess()

        sourcing = self._sourcing
        row_families = self._original.row_families
        is_row_kept = ~in_families(row_families, ["most_delivered"])
        is_row_kept[sourcing.demand_row[sourcing.is_replaced & (sourcing.demand_row != ABSENT)]] = False
        is_demand_row = in_families(row_families, ["demand"])
        restated = self._substitution.apply(is_row_kept & ~is_demand_row)

        model = self._with_demand_rows(restated.model, is_row_kept & is_demand_row)
        model = self._with_share_rows(model, low_shares, is_high=False)
        model = self._with_share_rows(model, high_shares, is_high=True)
        model = self._with_excess_limits(model, excess)
        model = replace(model, upper_bounds=self._upper_bounds(model.matrix.width))
        return replace(restated, model=model)

    def _add_shares(self, *, is_high: bool) -> _ShareColumns:
        """Add for each share a column that counts units in the mix of products and periods of one end of the demand."""
        deliveries = self._deliveries
        has_share = self._sourcing.has_share
        is_carried = self._sourcing.is_carried
        pair = deliveries.pair[is_carried]
        demand = self._high_demand if is_high else self._low_demand
        units = demand[is_carried]
        customer_of_share = deliveries.pair_customer[has_share]
        # Every share of a customer has a lane for all its demand, so any of them gives the customer's total.
        total_units = np.zeros(deliveries.customers.size)
        total_units[customer_of_share] = sum_by(pair, units, len(has_share))[has_share]

        columns = self._substitution.add_columns([Family("share", "", len(has_share))], has_share)
        mix = units / total_units[deliveries.customer[is_carried]]
        self._substitution.let_stand_for(columns[pair], deliveries.column[is_carried], mix)
        loose, strict = _at_one_end(total_units[customer_of_share], is_high=is_high)
        self._added_bounds.append(_AddedBounds(self._sourcing.share_switches(), loose, strict))
        return _ShareColumns(columns[has_share], total_units)

    def _add_excess(self) -> Ints:
        """Add a column for each delivery that has an excess, and return those columns."""
        has_excess = self._sourcing.has_excess
        flows = self._deliveries.column[has_excess]
        excess = self._substitution.add_columns([Family("excess", "", len(flows))], np.ones(len(flows), bool))
        self._substitution.let_stand_for(excess, flows, 1.0)
        bounds = self._original_bounds
        loose = np.maximum(bounds.loose[flows] - self._low_demand[has_excess], 0)
        strict = np.maximum(bounds.strict[flows] - self._high_demand[has_excess], 0)
        self._added_bounds.append(_AddedBounds(bounds.switch[flows], loose, strict))
        return excess

    def _with_demand_rows(self, model: Model, is_chosen: Bools) -> Model:
        """Add these demand rows of the original, without any terms for the excess.

        Where dumping is forbidden they become equations, so that all that is beyond the demand counts as excess.
        """
        demands = keep_rows(self._original, is_chosen)
        matrix = demands.matrix
        terms = MatrixEntries(matrix.rows, self._substitution.position[matrix.columns], matrix.values)
        has_ceilings = (self._sourcing.ceiling_row != ABSENT).any()
        sense = EQUAL if has_ceilings else AT_LEAST
        return with_sparse_rows(model, demands.row_families, [terms], sense, demands.loose, demands.strict)

    def _with_share_rows(self, model: Model, shares: _ShareColumns, *, is_high: bool) -> Model:
        """Add rows by which a customer's columns add up to `α · high`, or else to `(1 − α) · low`."""
        is_shared = self._sourcing.is_shared
        row_of_customer = np.cumsum(is_shared) - 1
        rows = row_of_customer[self._deliveries.pair_customer[self._sourcing.has_share]]
        loose, strict = _at_one_end(shares.total_units[is_shared], is_high=is_high)
        family = Family("shares", "", int(is_shared.sum()))
        return with_sparse_rows(model, [family], [MatrixEntries(rows, shares.columns, 1.0)], EQUAL, loose, strict)

    def _with_excess_limits(self, model: Model, excess: Ints) -> Model:
        """Add `Σ excess ≤ ceiling − demand` in the place of each row against dumping that has an excess."""
        sourcing = self._sourcing
        is_capped = sourcing.has_excess & (sourcing.ceiling_row != ABSENT)
        _, first, row = np.unique(sourcing.ceiling_row[is_capped], return_index=True, return_inverse=True)
        delivery_of_row = np.flatnonzero(is_capped)[first]
        loose = np.maximum(sourcing.ceiling - self._low_demand, 0)[delivery_of_row]
        strict = np.maximum(sourcing.ceiling - self._high_demand, 0)[delivery_of_row]
        terms = MatrixEntries(row, excess[is_capped[sourcing.has_excess]], 1.0)
        return with_sparse_rows(model, [Family("most_excess", "", len(first))], [terms], AT_MOST, loose, strict)

    def _upper_bounds(self, width: int) -> VariableUpperBounds:
        """Return the variable upper bounds of all the columns, both kept and new."""
        bounds = self._original_bounds
        added = self._added_bounds
        position = np.append(self._substitution.position, ABSENT)  # so that no switch stays no switch
        switch = np.concatenate([bounds.switch[self._is_column_kept], *(new.switch for new in added)])
        host, hosts = self._hosts(width)
        loose = np.concatenate([self._kept_limits(bounds.loose, self._low_demand), *(new.loose for new in added)])
        strict = np.concatenate([self._kept_limits(bounds.strict, self._high_demand), *(new.strict for new in added)])
        return VariableUpperBounds(position[switch], host, hosts, loose, strict)

    def _kept_limits(self, limits: Floats, demand: Floats) -> Floats:
        """Return the limits of the kept columns. A delivery's is its demand, since any excess has its own column."""
        tightened = limits.copy()
        tightened[self._deliveries.column] = demand
        return np.compress(self._is_column_kept, tightened)

    def _hosts(self, width: int) -> tuple[Ints, Matrix]:
        """Return each column's host, and the binaries of each host. A host with a left-out binary is dropped."""
        bounds = self._original_bounds
        hosts = bounds.hosts
        is_host_kept = sum_by(hosts.rows, ~self._is_column_kept[hosts.columns], hosts.height) == 0
        new_number = np.where(is_host_kept, np.cumsum(is_host_kept) - 1, ABSENT)
        host_of_kept = np.append(new_number, ABSENT)[bounds.host[self._is_column_kept]]
        host = np.append(host_of_kept, np.full(width - len(host_of_kept), ABSENT))
        kept_hosts = hosts.take_rows(np.flatnonzero(is_host_kept))
        return host, replace(kept_hosts, columns=self._substitution.position[kept_hosts.columns], width=width)


def _at_one_end(amounts: Floats, *, is_high: bool) -> tuple[Floats, Floats]:
    """Return the values at levels 0 and 1 of `α · amounts` for the high end, or of `(1 − α) · amounts` for the low."""
    nothing = np.zeros(len(amounts))
    return (nothing, amounts) if is_high else (amounts, nothing)
