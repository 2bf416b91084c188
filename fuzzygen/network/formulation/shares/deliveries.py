"""Finds the columns of a network's model that bring goods to customers, and the binaries that they depend on."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fuzzygen.model.builder import ABSENT
from fuzzygen.model.linear import Family, Model
from fuzzygen.model.reformulation import in_families
from fuzzygen.network.data import bounds
from fuzzygen.network.data.kinds import SITE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rules.single_source import source_pairs
from fuzzygen.support.arrays import Bools, Floats, Ints

SERVES_ROWS = tuple(f"{kind}_serves" for kind in SITE_KINDS)
"""The families of rows that let only an open facility serve a customer."""

SOURCE_ROWS = tuple(f"{kind}_source" for kind in SITE_KINDS)
"""The families of rows that let only its source serve a single-source customer."""


class DeliveryTerms(NamedTuple):
    """Where each delivery is in some families of rows. One that is in none has the row `ABSENT` and coefficient 1."""

    row: Ints
    coefficient: Floats


@dataclass(frozen=True, eq=False)
class Deliveries:
    """The deliveries of a model, in the order of its columns. A *delivery* is a flow to a customer in one period.

    A *pair* is a facility and a single-source customer that some lane joins.

    Attributes:
        column: By delivery, its column.
        customer: By delivery, its customer.
        may_exceed: By delivery, whether it can pay to deliver more than the demand.
        switch: By delivery, the binary that says whether its facility is open when the goods leave.
        switch_rank: By delivery, a rank among its facility's switches. If one is on, so are all of lower rank.
        pair: By delivery, its pair. It is `ABSENT` if the customer may have several sources.
        pair_families: The labels of the pairs, with a family for each kind of site that has any.
        pair_customer: By pair, its customer.
        pair_source: By pair, the binary that makes the facility's site the customer's source.
        customers: The labels of all the customers, as a family.
        width: The number of columns in the network's model. A model that is made from it may have more after these.
    """

    column: Ints
    customer: Ints
    may_exceed: Bools
    switch: Ints
    switch_rank: Ints
    pair: Ints
    pair_families: tuple[Family, ...]
    pair_customer: Ints
    pair_source: Ints
    customers: Family
    width: int

    @classmethod
    def of(cls, builder: ModelBuilder, width: int) -> "Deliveries":
        """Return the deliveries of the model that this builder has built."""
        all_pairs = []
        all_flows = []
        pair_count = 0
        for sites in builder.network.echelons:
            pairs = _pairs_of(builder, sites, first_number=pair_count)
            all_pairs.append(pairs)
            all_flows.append(_flows_of(builder, sites, pairs.pair_of_lane))
            pair_count += pairs.family.size
        flows = _EchelonFlows._make(np.concatenate(arrays) for arrays in zip(*all_flows, strict=True))
        order = np.argsort(flows.column, kind="stable")
        axis = builder.network.customers
        return cls(
            column=flows.column[order],
            customer=flows.customer[order],
            may_exceed=flows.may_exceed[order],
            switch=flows.switch[order],
            switch_rank=flows.switch_rank[order],
            pair=flows.pair[order],
            pair_families=tuple(pairs.family for pairs in all_pairs if pairs.family.size),
            pair_customer=np.concatenate([pairs.customer for pairs in all_pairs]),
            pair_source=np.concatenate([pairs.source for pairs in all_pairs]),
            customers=Family("customers", "", len(axis), (axis,), (np.arange(len(axis)),)),
            width=width,
        )

    def terms_in(self, model: Model, *family_names: str) -> DeliveryTerms:
        """Return each delivery's row and coefficient in these families. It must be in at most one of their rows."""
        rows = np.flatnonzero(in_families(model.row_families, family_names))
        terms = model.matrix.take_rows(rows)
        row = np.full(model.matrix.width, ABSENT)
        row[terms.columns] = rows[terms.rows]
        coefficient = np.ones(model.matrix.width)
        coefficient[terms.columns] = terms.values
        return DeliveryTerms(row[self.column], coefficient[self.column])


class _EchelonPairs(NamedTuple):
    """The pairs of one kind of site. `pair_of_lane` goes by lane to a customer, and the other arrays go by pair."""

    family: Family
    pair_of_lane: Ints
    customer: Ints
    source: Ints


class _EchelonFlows(NamedTuple):
    """The deliveries from one kind of site. The fields are those of `Deliveries`."""

    column: Ints
    customer: Ints
    may_exceed: Bools
    switch: Ints
    switch_rank: Ints
    pair: Ints


def _pairs_of(builder: ModelBuilder, sites: Facilities, first_number: int) -> _EchelonPairs:
    """Return the pairs of these sites, numbered from `first_number`.

    A source binary is for a site, but a share is for a facility, since costs and hours depend on the technology.
    """
    network = builder.network
    lanes = network.lanes_to_customers(sites)
    by_site = source_pairs(network, sites)
    code_of_lane = lanes.facility[by_site.lanes] * len(network.customers) + lanes.destination[by_site.lanes]
    codes, first_lane, pair = np.unique(code_of_lane, return_index=True, return_inverse=True)
    facility, customer = np.divmod(codes, len(network.customers))
    pair_of_lane = np.full(len(lanes), ABSENT)
    pair_of_lane[by_site.lanes] = first_number + pair

    index = [*sites.index(facility), (network.customers, customer)]
    named_axes = tuple(axis for axis, _ in index if axis.has_labels)
    named_keys = tuple(keys for axis, keys in index if axis.has_labels)
    family = Family(sites.kind, "", len(codes), named_axes, named_keys)
    source = builder.columns[f"source_{sites.kind}"][by_site.pair_of_lane[first_lane]]
    return _EchelonPairs(family, pair_of_lane, customer, source)


def _flows_of(builder: ModelBuilder, sites: Facilities, pair_of_lane: Ints) -> _EchelonFlows:
    network = builder.network
    lanes = network.lanes_to_customers(sites)
    columns = builder.flow(lanes)
    lane, period = np.nonzero(columns != ABSENT)
    facility = lanes.facility[lane]
    node = sites.node[facility]
    has_surplus = bounds.max_surplus(network, sites)[node, lanes.product[lane]] > 0
    # A site of today stays shut once it shuts, so its later periods rank higher. A new site stays open once it opens,
    # so its earlier periods do.
    switch_rank = np.where(network.exists_today(sites)[node], period + 1, len(network.periods) - period)
    return _EchelonFlows(
        column=columns[lane, period],
        customer=lanes.destination[lane],
        may_exceed=has_surplus | network.forbids_dumping,
        switch=builder.running(sites)[facility, period],
        switch_rank=switch_rank,
        pair=pair_of_lane[lane],
    )
