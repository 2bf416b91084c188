"""The rule that limits the hours that a facility works."""

import math
from dataclasses import replace

import numpy as np

from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import LABEL_FIELDS, optional_number
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure, facility_labels
from fuzzygen.support.changes import Facts, Labels, Value
from fuzzygen.support.wording import fold_label
from fuzzygen.tables.spec import Field, TableSpec

CAPACITY = Field(
    "capacity",
    "number",
    'Hours available in each period, or "unlimited".',
    default=math.inf,
    unlimited_ok=True,
    allowed_range=(0, math.inf),
)
_HOURS = replace(optional_number("hours", "Hours of capacity that one unit takes.", 1), required=True)


def _usage_table(kind: str) -> TableSpec:
    site = replace(LABEL_FIELDS[kind], advanced=True)
    return TableSpec(
        f"{kind}_usage",
        f"How much {kind} capacity a unit takes.",
        (LABEL_FIELDS["product"], LABEL_FIELDS["technology"], _HOURS, site),
        advanced=not NODE_KINDS[kind].is_standard,
    )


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
    tables = tuple(map(_usage_table, SITE_KINDS))
    # It only limits flows, and the capacities add up over the periods.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the capacity rows. They allow all the stretch, which the rule on stretch then takes back."""
        network = model.network
        for sites in network.echelons:
            capacity = np.minimum(network.capacity_at(sites, 0), model.rounded(bounds.max_hours(network, sites)))
            model.add_rows(
                f"{sites.kind}_capacity",
                f"{NODE_KINDS[sites.kind].equation_reference(0)}hours worked are within capacity if open, "
                "which is capped at what demand could use",
                index=network.index(sites, ("period",)),
                terms=[
                    *model.hours_worked(sites),
                    model.times_open(sites, -capacity),
                    *model.shared_terms("capacity", sites),
                ],
                sense="<=",
                rhs=0,
            )

    def facts(self, parameter: Parameter, network: Network, other: Network, kind: str) -> Facts:
        """List hours by site, and capacities by period, only where they differ in that way in either network."""
        sites = network.facilities[kind]
        other_sites = other.facilities[kind]
        if parameter.name == "hours":
            by_site = _hours_differ_by_site(sites) or _hours_differ_by_site(other_sites)
            return Facts(parameter.wording.format(kind=kind), _hours(network, sites, by_site=by_site), only_shared=True)
        seasonal = _seasonal_facilities(sites) | _seasonal_facilities(other_sites)
        return Facts(f"{kind} capacity", _capacities(network, sites, seasonal), only_shared=True)


def _hours(network: Network, sites: Facilities, *, by_site: bool) -> dict[Labels, Value]:
    hours_by_labels: dict[Labels, Value] = {}
    for (facility, product), hours in np.ndenumerate(sites["hours"]):
        site, technology = sites.labels(facility)
        labels = (site if by_site else "", network.products.labels[product], technology)
        hours_by_labels[tuple(label for label in labels if label)] = float(hours)
    return hours_by_labels


def _capacities(network: Network, sites: Facilities, seasonal: set[Labels]) -> dict[Labels, Value]:
    capacities: dict[Labels, Value] = {}
    for facility, by_period in enumerate(sites.capacity.tolist()):
        labels = facility_labels(sites, facility)
        if _folded(labels) in seasonal:
            for period, hours in zip(network.periods.labels, by_period, strict=True):
                capacities[(*labels, period)] = hours
        else:
            capacities[labels] = by_period[0]
    return capacities


def _seasonal_facilities(sites: Facilities) -> set[Labels]:
    """Return the folded labels of the facilities whose capacity is not the same in every period."""
    is_seasonal = (sites.capacity != sites.capacity[:, :1]).any(axis=1)
    return {_folded(facility_labels(sites, facility)) for facility in np.flatnonzero(is_seasonal).tolist()}


def _folded(labels: Labels) -> Labels:
    return tuple(map(fold_label, labels))


def _hours_differ_by_site(sites: Facilities) -> bool:
    """Return whether two facilities with the same technology take different hours for some product."""
    _, first_facility, technology = np.unique(sites.technology, return_index=True, return_inverse=True)
    return bool((sites["hours"] != sites["hours"][first_facility[technology]]).any())
