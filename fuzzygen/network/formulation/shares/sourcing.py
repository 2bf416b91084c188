"""Decides which customers of a model can have shares in place of flows, and which flows may exceed the demand.

Shares are exact for a customer if it has exactly one source, and its flows follow from that source alone. So:

- It must have no shortage, and no two lanes from one facility for the same demand. Either would be a further choice.
- One of its demands must be above 0 at every level. Otherwise it might need no source, but its shares add up to 1.
- Each facility must either have a lane for every demand that is ever above 0, or lack one for a demand that is always
  above 0. A facility of the second kind is never the source, and gets no share. Any other facility could be the source
  at some levels only, and one share cannot say that.
"""

import numpy as np

from fuzzygen.model.builder import ABSENT
from fuzzygen.model.linear import Model
from fuzzygen.model.reformulation import in_families
from fuzzygen.model.tolerances import TWELVE_DIGITS
from fuzzygen.network.formulation.shares.deliveries import Deliveries
from fuzzygen.support.arrays import Bools, Floats, Ints, max_by, sum_by


class Sourcing:
    """A sourcing says, for one model, which customers get shares and what becomes of each delivery.

    An array that is indexed by rows or pairs is given one more entry at its end, which is the one that `ABSENT` reads.

    Attributes:
        demand_row: By delivery, its demand row, or `ABSENT` if there is no demand.
        ceiling_row: By delivery, the row that forbids dumping on its customer, or `ABSENT`.
        ceiling_coefficient: By delivery, its coefficient in that row.
        ceiling: By delivery, the most units that this row allows. It is infinite if there is no such row.
        is_shared: By customer, whether it has shares.
        has_share: By pair, whether it has a share.
        is_replaced: By delivery, whether its customer has shares, so that its column is dropped.
        is_carried: By delivery, whether a share stands for it. One that is replaced but not carried is always 0.
        has_excess: By delivery, whether it may bring more than the demand.
    """

    def __init__(self, deliveries: Deliveries, model: Model, least_rhs: Floats, most_rhs: Floats) -> None:
        """Study a model, whose right-hand sides lie between `least_rhs` and `most_rhs` at all the levels it has."""
        self._deliveries = deliveries
        self.demand_row, self._demand_coefficient = deliveries.terms_in(model, "demand")
        self.ceiling_row, self.ceiling_coefficient = deliveries.terms_in(model, "most_delivered")
        self.ceiling = np.append(model.strict, np.inf)[self.ceiling_row] / self.ceiling_coefficient

        self._is_always_demanded = self.units(least_rhs) > 0
        is_ever_demanded = self.units(most_rhs) > 0
        self.is_shared, self.has_share = self._choose_shares(model, is_ever_demanded)
        self.is_replaced = self.is_shared[deliveries.customer]
        self.is_carried = np.append(self.has_share, [False])[deliveries.pair]

        has_room = self.ceiling > self.units(least_rhs) * (1 + TWELVE_DIGITS)
        may_be_used = self.is_carried | ~self.is_replaced
        self.has_excess = deliveries.may_exceed & has_room & may_be_used

    def units(self, rhs: Floats) -> Floats:
        """Return what each delivery carries if it alone meets its demand row, given a right-hand side for every row."""
        units: Floats = np.append(rhs, 0.0)[self.demand_row] / self._demand_coefficient
        return units

    def share_switches(self) -> Ints:
        """Return for each share a binary that is 1 only if the facility is open whenever it is surely needed.

        Of the switches of the deliveries that are always demanded, that is the one of the highest rank.
        """
        deliveries = self._deliveries
        is_needed = self.is_carried & self._is_always_demanded
        pair = deliveries.pair[is_needed]
        rank = deliveries.switch_rank[is_needed]
        is_highest = rank == max_by(pair, rank.astype(float), len(self.has_share))[pair]
        switch_of_pair: Ints = np.full(len(self.has_share), ABSENT)
        switch_of_pair[pair[is_highest]] = deliveries.switch[is_needed][is_highest]
        return np.compress(self.has_share, switch_of_pair)

    def _choose_shares(self, model: Model, is_ever_demanded: Bools) -> tuple[Bools, Bools]:
        """Return which customers have shares, and which pairs do."""
        deliveries = self._deliveries
        pair_customer = deliveries.pair_customer
        certain_demands = self._demand_count_by_customer(self._is_always_demanded)
        possible_demands = self._demand_count_by_customer(is_ever_demanded)
        can_be_source = self._lane_count_by_pair(self._is_always_demanded) == certain_demands[pair_customer]
        lacks_a_lane = self._lane_count_by_pair(is_ever_demanded) != possible_demands[pair_customer]

        def by_customer(customer: Ints, holds: Bools) -> Bools:
            return sum_by(customer, holds, deliveries.customers.size) > 0

        has_source = by_customer(pair_customer, can_be_source)
        has_partial_source = by_customer(pair_customer, can_be_source & lacks_a_lane)
        has_choice = by_customer(deliveries.customer, self._may_go_short(model) | self._has_parallel_lane(model))
        is_shared = (certain_demands > 0) & has_source & ~has_partial_source & ~has_choice
        return is_shared, can_be_source & is_shared[pair_customer]

    def _demand_count_by_customer(self, is_counted: Bools) -> Ints:
        """Return how many demand rows of each customer have a delivery that is counted."""
        deliveries = self._deliveries
        customer_of_row = np.full(self.demand_row.max(initial=0) + 1, ABSENT)
        customer_of_row[self.demand_row[is_counted]] = deliveries.customer[is_counted]
        return _count_each(customer_of_row, deliveries.customers.size)

    def _lane_count_by_pair(self, is_counted: Bools) -> Ints:
        """Return how many deliveries of each pair are counted."""
        return _count_each(self._deliveries.pair[is_counted], len(self._deliveries.pair_customer))

    def _may_go_short(self, model: Model) -> Bools:
        """Return whether each delivery's demand row has a column of the network's that is no delivery."""
        deliveries = self._deliveries
        is_other_column = np.arange(model.matrix.width) < deliveries.width
        is_other_column[deliveries.column] = False
        demand_rows = np.flatnonzero(in_families(model.row_families, ["demand"]))
        terms = model.matrix.take_rows(demand_rows)
        has_other_column = np.zeros(model.matrix.height + 1, bool)
        has_other_column[demand_rows[terms.rows[is_other_column[terms.columns]]]] = True
        return has_other_column[self.demand_row]

    def _has_parallel_lane(self, model: Model) -> Bools:
        """Return whether an earlier delivery has the same pair and the same demand row as each one."""
        deliveries = self._deliveries
        paired = np.flatnonzero((deliveries.pair != ABSENT) & (self.demand_row != ABSENT))
        codes = deliveries.pair[paired] * model.matrix.height + self.demand_row[paired]
        order = np.argsort(codes, kind="stable")
        repeats = order[1:][np.diff(codes[order]) == 0]
        has_parallel = np.zeros(len(deliveries.column), bool)
        has_parallel[paired[repeats]] = True
        return has_parallel


def _count_each(positions: Ints, size: int) -> Ints:
    """Return how often each position from 0 to `size` − 1 occurs. `ABSENT` is not counted."""
    return np.bincount(positions[positions != ABSENT], minlength=size)
