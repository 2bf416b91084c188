import math
from dataclasses import replace

import numpy as np

from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import KEYS, optional
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.support.changes import Facts, Labels, Value
from fuzzygen.support.wording import folded
from fuzzygen.tables.spec import Field, TableSpec

CAPACITY = Field(
    "capacity",
    "number",
    'Hours available in each period, or "unlimited".',
    default=math.inf,
    unlimited_ok=True,
    span=(0, math.inf),
)
_HOURS = replace(optional("hours", "Hours of capacity that one unit takes.", 1), required=True)


def _usage(kind: str) -> TableSpec:
    site = replace(KEYS[kind], advanced=True)
    fields, note = (KEYS["product"], KEYS["technology"], _HOURS, site), f"How much {kind} capacity a unit takes."
    return TableSpec(f"{kind}_usage", note, fields, advanced=not NODE_KINDS[kind].usual)


class Capacity(Rule):
    """An open facility works at most its capacity in each period, and a closed one no hours.

    ```text
    Σ hours · flow ≤ capacity · open        each facility and period
    ```

    A capacity is capped at what the demand could use, so that 999999999 cannot let a site work on a binary of 10⁻⁷.
    """

    title = "Capacity"
    parameters = (
        Parameter(CAPACITY, "facility", per_period=True),
        Parameter(_HOURS, "facility", by=("product",), table="{kind}_usage", wording="{kind} hours a unit"),
    )
    tables = tuple(map(_usage, SITE_KINDS))

    def rows(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            hours = np.minimum(d.network.capacity_at(sites, 0), d.rounded(bounds.most_hours(d.network, sites)))
            d.builder.rows(
                f"{sites.kind}_capacity",
                f"{NODE_KINDS[sites.kind].cited(0)}hours worked are within capacity if open, which is capped at what "
                "demand could use",
                d.network.index(sites, ("period",)),
                [*d.load(sites), d.while_open(sites, -hours), *d.terms("capacity", sites)],
                "<=",
                0,
            )

    def facts(self, parameter: Parameter, network: Network, other: Network, kind: str) -> Facts:
        sites, values = network.facilities[kind], dict[Labels, Value]()
        if parameter.name == "hours":
            by_site = _differ_by_site(sites) or _differ_by_site(other.facilities[kind])
            for (facility, product), hours in np.ndenumerate(sites["hours"]):
                site, technology = sites.labels(facility)
                whose = site if by_site else "", network.products.labels[product], technology
                values[tuple(filter(None, whose))] = float(hours)
            return Facts(parameter.wording.format(kind=kind), values, of_shared=True)
        # Capacity is told by period only for the facilities that have it so, on either side.
        seasonal = _seasonal(sites) | _seasonal(other.facilities[kind])
        for facility, by_period in enumerate(sites.capacity.tolist()):
            labels = tuple(filter(None, sites.labels(facility)))
            if tuple(map(folded, labels)) in seasonal:
                values |= {
                    (*labels, period): hours for period, hours in zip(network.periods.labels, by_period, strict=True)
                }
            else:
                values[labels] = by_period[0]
        return Facts(f"{kind} capacity", values, of_shared=True)


def _seasonal(sites: Facilities) -> set[Labels]:
    varying = np.flatnonzero((sites.capacity != sites.capacity[:, :1]).any(axis=1)).tolist()
    return {tuple(map(folded, filter(None, sites.labels(facility)))) for facility in varying}


def _differ_by_site(sites: Facilities) -> bool:
    _, first, same = np.unique(sites.technology, return_index=True, return_inverse=True)
    return bool((sites["hours"] != sites["hours"][first[same]]).any())
