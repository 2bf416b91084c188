"""The rule that makes one site supply all that a customer gets."""

from typing import NamedTuple

import numpy as np

from fuzzygen.model.builder import Index, Term, grid
from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import yes_or_no
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.formulation.upper_bounds import UpperBoundsBuilder
from fuzzygen.support.arrays import Ints

_SINGLE_SOURCE = yes_or_no("single_source", '"yes" if one site must supply everything that the customer gets.')


class SourcePairs(NamedTuple):
    """The pairs of a site and a single-source customer that some lane joins, for one kind of site.

    Attributes:
        node: The site of each pair.
        customer: The customer of each pair.
        lanes: The lanes that join a pair, among all those from this kind of site to customers.
        pair_of_lane: The pair of each of those lanes.
    """

    node: Ints
    customer: Ints
    lanes: Ints
    pair_of_lane: Ints


class SingleSource(Rule):
    """A customer may want all that it gets, in all periods, from one site.

    ```text
    Σ flow ≤ most · source        each site and such customer
    Σ source ≤ 1                  each such customer
    ```
    """

    title = "Single sourcing"
    parameters = (Parameter(_SINGLE_SOURCE, "node", kinds=("customer",), wording="single sourcing"),)
    # It only limits flows, the shares stand for its binaries, and its rows already span the periods.
    preserves = Structure.ALL

    def add_columns(self, model: ModelBuilder) -> None:
        """Add `source` for each pair of a site and a single-source customer."""
        for sites in model.network.echelons:
            model.add_columns(
                f"source_{sites.kind}",
                f"1 if the {sites.kind} is the customer's only source",
                index=_index_of(source_pairs(model.network, sites), model.network, sites),
                cost=0,
                binary=True,
            )

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rows that tie the flows to `source`, and those that allow each customer one source."""
        network = model.network
        sources = []
        for sites in network.echelons:
            pairs = source_pairs(network, sites)
            _add_linking_rows(model, sites, pairs)
            sources.append(Term(rows=(pairs.customer,), columns=model.columns[f"source_{sites.kind}"], coefficient=1))
        model.add_rows(
            "single_source",
            "a single-source customer has one source",
            index=grid(network.customers),
            terms=sources,
            sense="<=",
            rhs=1,
            where=network.nodes["customer"]["single_source"],
        )

    def add_upper_bounds(self, model: ModelBuilder, upper_bounds: UpperBoundsBuilder) -> None:
        """Say that each flow to a single-source customer is 0 unless its site is the source."""
        for sites in model.network.echelons:
            pairs = source_pairs(model.network, sites)
            flows = model.flow(model.network.lanes_to_customers(sites))[pairs.lanes]
            source = model.columns[f"source_{sites.kind}"][pairs.pair_of_lane, None]
            upper_bounds.require_binary(flows, source)


def source_pairs(network: Network, sites: Facilities) -> SourcePairs:
    """Return the pairs of one of these sites and a single-source customer that some lane joins."""
    deliveries = network.lanes_to_customers(sites)
    customer_count = len(network.customers)
    lanes = np.flatnonzero(network.nodes["customer"]["single_source"][deliveries.destination])
    key_of_lane = sites.node[deliveries.facility[lanes]] * customer_count + deliveries.destination[lanes]
    keys, pair_of_lane = np.unique(key_of_lane, return_inverse=True)
    return SourcePairs(keys // customer_count, keys % customer_count, lanes, pair_of_lane)


def _index_of(pairs: SourcePairs, network: Network, sites: Facilities) -> Index:
    return [(sites.axis, pairs.node), (network.customers, pairs.customer)]


def _add_linking_rows(model: ModelBuilder, sites: Facilities, pairs: SourcePairs) -> None:
    network = model.network
    flows = model.flow(network.lanes_to_customers(sites))[pairs.lanes]
    source = model.columns[f"source_{sites.kind}"]
    asked = bounds.max_useful_delivery(network).sum(axis=(1, 2))[pairs.customer]
    surplus = bounds.max_surplus(network, sites).sum(axis=1)[pairs.node]
    most = model.rounded(asked + surplus)
    model.add_rows(
        f"{sites.kind}_source",
        f"a {sites.kind} serves a single-source customer only as its source",
        index=_index_of(pairs, network, sites),
        terms=[
            Term(rows=(pairs.pair_of_lane[:, None],), columns=flows, coefficient=1),
            Term(rows=(np.arange(len(most)),), columns=source, coefficient=-most),
        ],
        sense="<=",
        rhs=0,
    )
