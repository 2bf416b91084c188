"""The columns of a network's model that bring goods to customers, and how they follow from the demand."""

from dataclasses import dataclass

import numpy as np

from fuzzygen.model.linear import Family, Model
from fuzzygen.model.reformulation import in_families
from fuzzygen.model.tolerances import TWELVE_DIGITS
from fuzzygen.network.data import bounds
from fuzzygen.network.data.kinds import SITE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rules.single_source import source_pairs
from fuzzygen.support.arrays import Bools, Floats, Ints, max_by, sum_by

NONE = -1
SERVES_ROWS = tuple(f"{kind}_serves" for kind in SITE_KINDS)
SOURCE_ROWS = tuple(f"{kind}_source" for kind in SITE_KINDS)


@dataclass(frozen=True, eq=False)
class Deliveries:
    """Each array has an entry for each delivery column, in the order of the columns, unless it says otherwise.

    A *pair* is a facility and a single-source customer that some lane joins.
    """

    column: Ints
    customer: Ints
    may_exceed: Bools  # whether it can pay to deliver more than the demand
    switch: Ints  # the binary that says whether its facility is open when the goods leave
    risk: Ints  # of a facility's switches, the one that is off if any is has the highest risk
    pair: Ints  # NONE if the customer may have several sources
    pair_families: tuple[Family, ...]
    pair_customer: Ints
    pair_source: Ints  # the binary that makes the facility's site the customer's source
    customers: Family
    width: int  # of the network's model. A model that is made from it may have more columns after these.

    @classmethod
    def of(cls, draft: ModelBuilder, width: int) -> "Deliveries":
        by_column: list[tuple[Ints, ...]] = []
        by_pair: list[tuple[Ints, Ints]] = []
        families: list[Family] = []
        for sites in draft.network.echelons:
            family, pair_of_lane, customer, source = _pairs(draft, sites)
            pair_of_lane[pair_of_lane != NONE] += sum(earlier.size for earlier in families)
            by_column.append(_columns(draft, sites, pair_of_lane))
            by_pair.append((customer, source))
            families.append(family)
        column, *facts = (np.concatenate(arrays) for arrays in zip(*by_column, strict=True))
        order = np.argsort(column, kind="stable")
        customer, may_exceed, switch, risk, pair = (fact[order] for fact in facts)
        pair_customer, pair_source = (np.concatenate(arrays) for arrays in zip(*by_pair, strict=True))
        axis = draft.network.customers
        return cls(
            column=column[order],
            customer=customer,
            may_exceed=may_exceed.astype(bool),
            switch=switch,
            risk=risk,
            pair=pair,
            pair_families=tuple(family for family in families if family.size),
            pair_customer=pair_customer,
            pair_source=pair_source,
            customers=Family("customers", "", len(axis), (axis,), (np.arange(len(axis)),)),
            width=width,
        )

    def rows_in(self, model: Model, *names: str) -> tuple[Ints, Floats]:
        """Each column's row in these families, or NONE, and its coefficient there."""
        rows = np.flatnonzero(in_families(model.row_families, names))
        terms = model.matrix.take_rows(rows)
        row = np.full(model.matrix.width, NONE)
        coefficient = np.ones(model.matrix.width)
        row[terms.columns] = rows[terms.rows]
        coefficient[terms.columns] = terms.values
        return row[self.column], coefficient[self.column]


def _pairs(draft: ModelBuilder, sites: Facilities) -> tuple[Family, Ints, Ints, Ints]:
    """The family of the pairs, the pair of each lane, and each pair's customer and source binary."""
    network = draft.network
    lanes = network.deliveries(sites)
    by_site = source_pairs(network, sites)
    keys = lanes.facility[by_site.lanes] * len(network.customers) + lanes.destination[by_site.lanes]
    keys, first, pair = np.unique(keys, return_index=True, return_inverse=True)
    facility, customer = np.divmod(keys, len(network.customers))
    pair_of_lane = np.full(len(lanes), NONE)
    pair_of_lane[by_site.lanes] = pair
    index = [(axis, own) for axis, own in (*sites.index(facility), (network.customers, customer)) if axis.named]
    family = Family(sites.kind, "", len(keys), tuple(axis for axis, _ in index), tuple(own for _, own in index))
    return family, pair_of_lane, customer, draft.columns[f"source_{sites.kind}"][by_site.pair_of_lane[first]]


def _columns(draft: ModelBuilder, sites: Facilities, pair_of_lane: Ints) -> tuple[Ints, ...]:
    network = draft.network
    lanes = network.deliveries(sites)
    lane, period = np.nonzero(draft.flow(lanes) >= 0)
    facility = lanes.facility[lane]
    has_surplus = bounds.surplus(network, sites)[sites.node[facility], lanes.product[lane]] > 0
    # A new site stays open once it opens, and one of today stays shut once it shuts.
    risk = np.where(network.exists_today(sites)[sites.node[facility]], period + 1, len(network.periods) - period)
    return (
        draft.flow(lanes)[lane, period],
        lanes.destination[lane],
        (has_surplus | network.forbids_dumping).astype(np.int64),
        draft.running(sites)[facility, period],
        risk,
        pair_of_lane[lane],
    )


class Sourcing:
    """Says which customers of one model can have shares in place of flows, and which flows may exceed the demand.

    A customer can have shares if its flows follow from its source alone. So it must have no shortage, and just one lane
    from a facility for each demand. It must also need a source at every level, and each facility must either have a
    lane for all of its demands, or lack one that is never 0. A facility of the second kind is never its source.

    Attributes:
        row: The demand row of each delivery, or NONE.
        is_shared: By customer.
        has_share: By pair.
        is_replaced: By delivery: whether its customer has shares.
        is_carried: By delivery: whether a share stands for it.
        has_excess: By delivery: whether it may bring more than the demand.
    """

    def __init__(self, deliveries: Deliveries, model: Model, least: Floats, most: Floats) -> None:
        """`least` and `most` bound the right-hand side of each demand row, at the levels that the model has."""
        self.deliveries = deliveries
        self.row, self._coefficient = deliveries.rows_in(model, "demand")
        self.ceiling_row, self.ceiling_coefficient = deliveries.rows_in(model, "most_delivered")
        self._is_needed = self.units(least) > 0
        is_asked = self.units(most) > 0
        customer = deliveries.customer
        count = deliveries.customers.size
        needed_by_customer, needed_by_pair = self._demands(self._is_needed)
        asked_by_customer, asked_by_pair = self._demands(is_asked)
        can_serve = needed_by_pair == needed_by_customer[deliveries.pair_customer]
        serves_part = can_serve & (asked_by_pair != asked_by_customer[deliveries.pair_customer])
        self.is_shared = (needed_by_customer > 0) & _any_by(deliveries.pair_customer, can_serve, count)
        self.is_shared &= ~_any_by(deliveries.pair_customer, serves_part, count)
        self.is_shared &= ~_any_by(customer, self._has_a_choice(model), count)
        self.has_share = can_serve & self.is_shared[deliveries.pair_customer]
        self.is_replaced = self.is_shared[customer]
        self.is_carried = np.append(self.has_share, False)[deliveries.pair]
        self.ceiling = np.append(model.strict, np.inf)[self.ceiling_row] / self.ceiling_coefficient
        self.has_excess = deliveries.may_exceed & (self.ceiling > self.units(least) * (1 + TWELVE_DIGITS))
        self.has_excess &= self.is_carried | ~self.is_replaced

    def units(self, by_row: Floats) -> Floats:
        """By delivery: what it carries if it alone makes its demand row come to this figure."""
        units: Floats = np.append(by_row, 0.0)[self.row] / self._coefficient
        return units

    def _demands(self, counts: Bools) -> tuple[Ints, Ints]:
        """How many of the demands that count each customer has, and how many lanes each pair has for them."""
        deliveries = self.deliveries
        customer_of_row = np.full(self.row.max(initial=0) + 1, NONE)
        customer_of_row[self.row[counts]] = deliveries.customer[counts]
        by_customer = np.bincount(customer_of_row + 1, minlength=deliveries.customers.size + 1)[1:]
        by_pair = np.bincount(deliveries.pair[counts] + 1, minlength=len(deliveries.pair_customer) + 1)[1:]
        return by_customer, by_pair

    def _has_a_choice(self, model: Model) -> Bools:
        """By delivery: whether its demand can be met in another way with the same source, or may go short."""
        deliveries = self.deliveries
        is_other = np.arange(model.matrix.width) < deliveries.width
        is_other[deliveries.column] = False
        rows = np.flatnonzero(in_families(model.row_families, ["demand"]))
        terms = model.matrix.take_rows(rows)
        has_other = np.zeros(model.matrix.height + 1, bool)
        has_other[rows[terms.rows[is_other[terms.columns]]]] = True
        has_choice = has_other[self.row]
        paired = np.flatnonzero((deliveries.pair != NONE) & (self.row != NONE))
        keys = deliveries.pair[paired] * model.matrix.height + self.row[paired]
        order = np.argsort(keys, kind="stable")
        has_choice[paired[order[1:][np.diff(keys[order]) == 0]]] = True
        return has_choice

    def switches(self) -> Ints:
        """By share: one binary that is 1 only if the facility is open whenever the customer surely needs it."""
        deliveries = self.deliveries
        counts = self.is_carried & self._is_needed
        pair = deliveries.pair[counts]
        risk = deliveries.risk[counts]
        is_riskiest = risk == max_by(pair, risk.astype(float), len(self.has_share))[pair]
        switch: Ints = np.full(len(self.has_share), NONE)
        switch[pair[is_riskiest]] = deliveries.switch[counts][is_riskiest]
        return np.compress(self.has_share, switch)


def _any_by(group: Ints, holds: Bools, size: int) -> Bools:
    return sum_by(group, holds, size) > 0
