import math
from dataclasses import replace

import numpy as np

from fuzzygen.network import bounds
from fuzzygen.network.data import Facilities, Network
from fuzzygen.network.draft import Draft
from fuzzygen.network.fields import KEYS, optional
from fuzzygen.network.kinds import NODE_KINDS
from fuzzygen.network.rule import Parameter, Rule
from fuzzygen.support.changes import Facts, Labels, Value
from fuzzygen.support.wording import folded
from fuzzygen.tables.spec import Field, TableSpec

CAPACITY = Field(
    "capacity",
    "number",
    'Hours available in each period, or "unlimited".',
    "cap,max capacity,capacidad,capacidad maxima",
    default=math.inf,
    unlimited_ok=True,
    goes_by_time=True,
    span=(0, math.inf),
)
_HOURS = replace(optional("hours", "Hours of capacity that one unit takes.", "usage,rate,horas,uso", 1), required=True)


def _usage(kind: str, synonyms: str) -> TableSpec:
    fields = KEYS["product"], KEYS["technology"], _HOURS
    return TableSpec(f"{kind}_usage", f"How much {kind} capacity a unit takes.", fields, synonyms)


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
    tables = (
        _usage("plant", "factory usage,uso planta,uso plantas,uso de planta"),
        _usage("warehouse", "DC usage,uso almacen,uso almacenes,uso de almacen,uso bodega"),
    )

    def rows(self, d: Draft) -> None:
        for sites in d.network.echelons:
            hours = np.minimum(sites.capacity_at(0), d.rounded(bounds.most_hours(d.network, sites)))
            facility = np.arange(len(sites))[:, None]
            d.builder.rows(
                f"{sites.kind}_capacity",
                f"{NODE_KINDS[sites.kind].cited(0)}hours worked are within capacity if open, which is capped at what "
                "demand could use",
                d.network.index(sites, ("period",)),
                [*d.load(sites), ((facility, d.t), d.open(sites)[facility], -hours)],
                "<=",
                0,
            )

    def facts(self, parameter: Parameter, network: Network, other: Network, kind: str) -> Facts:
        sites, values = network.facilities[kind], dict[Labels, Value]()
        if parameter.name == "hours":
            for (facility, product), hours in np.ndenumerate(sites["hours"]):
                values[tuple(filter(None, (network.products.labels[product], sites.labels(facility)[1])))] = float(
                    hours
                )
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
