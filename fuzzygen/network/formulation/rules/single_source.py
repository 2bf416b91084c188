from typing import NamedTuple

import numpy as np

from fuzzygen.model.builder import Index, Terms, grid
from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import yes_or_no
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import Limits, ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.support.arrays import Ints

_SINGLE_SOURCE = yes_or_no(
    "single_source",
    '"yes" if one site must supply everything that the customer gets.',
)


class SourcePairs(NamedTuple):
    """Each site and single-source customer that some lane joins."""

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
    parameters = (Parameter(_SINGLE_SOURCE, "node", ("customer",), wording="single sourcing"),)

    def columns(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            meaning = f"1 if the {sites.kind} is the customer's only source"
            d.add_columns(f"source_{sites.kind}", meaning, _index(d.network, sites), 0, binary=True)

    def rows(self, d: ModelBuilder) -> None:
        network, sources = d.network, list[Terms]()
        for sites in network.echelons:
            pairs = source_pairs(network, sites)
            source = d.columns[f"source_{sites.kind}"]
            most = (
                bounds.asked(network).sum(axis=(1, 2))[pairs.customer]
                + bounds.surplus(network, sites).sum(axis=1)[pairs.node]
            )
            d.builder.rows(
                f"{sites.kind}_source",
                f"a {sites.kind} serves a single-source customer only as its source",
                _index(network, sites),
                [
                    ((pairs.pair_of_lane[:, None],), d.flow(network.deliveries(sites))[pairs.lanes], 1),
                    ((np.arange(len(most)),), source, -d.rounded(most)),
                ],
                "<=",
                0,
            )
            sources.append(((pairs.customer,), source, 1))
        meaning, wanted = "a single-source customer has one source", network.nodes["customer"]["single_source"]
        d.builder.rows("single_source", meaning, grid(network.customers), sources, "<=", 1, where=wanted)

    def limits(self, d: ModelBuilder, limits: Limits) -> None:
        for sites in d.network.echelons:
            pairs = source_pairs(d.network, sites)
            source = d.columns[f"source_{sites.kind}"][pairs.pair_of_lane, None]
            limits.require(d.flow(d.network.deliveries(sites))[pairs.lanes], source)


def source_pairs(network: Network, sites: Facilities) -> SourcePairs:
    lanes, customers = network.deliveries(sites), len(network.customers)
    bound = np.flatnonzero(network.nodes["customer"]["single_source"][lanes.destination])
    pairs, pair = np.unique(
        sites.node[lanes.facility[bound]] * customers + lanes.destination[bound], return_inverse=True
    )
    return SourcePairs(pairs // customers, pairs % customers, bound, pair)


def _index(network: Network, sites: Facilities) -> Index:
    pairs = source_pairs(network, sites)
    return [(sites.axis, pairs.node), (network.customers, pairs.customer)]
