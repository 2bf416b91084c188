"""The rule that lets a facility buy hours beyond its capacity."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.model.builder import Term
from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.data.members import Facilities, MemberGroup
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder, member_positions
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.formulation.upper_bounds import UpperBoundsBuilder
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Floats

_EXTRA_CAPACITY = advanced_number(
    "extra_capacity",
    "Hours beyond capacity that can be bought in each period.",
    unlimited_ok=True,
    allowed_range=(0, math.inf),
)
_EXTRA_COST = advanced_number("extra_cost", "The price of one such hour.")


class ExtraCapacity(Rule):
    """An open facility may buy hours beyond its capacity.

    ```text
    Σ hours · flow ≤ capacity · open + extra        in place of the capacity row
    extra ≤ extra capacity · open                   each facility and period
    extra cost · extra                              in the objective
    ```
    """

    title = "Extra capacity"
    parameters = (
        Parameter(_EXTRA_CAPACITY, "facility", wording="{kind} extra capacity", per_period=True),
        Parameter(_EXTRA_COST, "facility", wording="{kind} extra cost"),
    )
    cost_titles: Mapping[str, str] = {"extra_capacity": "Extra capacity"}
    # The cover rows count these hours. They have upper bounds, and they add up over the periods.
    preserves = Structure.ALL

    def add_columns(self, model: ModelBuilder) -> None:
        """Add `extra` for each facility that can buy hours."""
        for sites in model.network.facilities.values():
            model.add_columns(
                f"extra_{sites.kind}",
                "hours bought beyond capacity",
                index=model.network.index(sites, ("period",)),
                cost=model.discounted(sites["extra_cost"][:, None]),
                where=sites["extra_capacity"][:, None] > 0,
            )

    def terms_in(self, model: ModelBuilder, family: str, group: MemberGroup) -> Iterator[Term]:
        """Yield `− extra` for the capacity rows."""
        if family == "capacity":
            yield _extra_hours(model, group, coefficient=-1)

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rows that limit the hours bought."""
        for sites in _echelons_with_extra(model.network):
            model.add_rows(
                f"{sites.kind}_extra",
                f"only an open {sites.kind} buys hours, and within its extra capacity",
                index=model.network.index(sites, ("period",)),
                terms=[_extra_hours(model, sites, coefficient=1), model.times_open(sites, -_most_extra(model, sites))],
                sense="<=",
                rhs=0,
            )

    def add_upper_bounds(self, model: ModelBuilder, upper_bounds: UpperBoundsBuilder) -> None:
        """Bound the hours bought, as the rows do."""
        for sites in _echelons_with_extra(model.network):
            extra = model.columns[f"extra_{sites.kind}"]
            upper_bounds.add(extra, most=_most_extra(model, sites), switch=model.running(sites))

    def costs_paid(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        """Yield the price of the hours bought."""
        for sites in _echelons_with_extra(plan.instance):
            yield "extra_capacity", plan.present_value(sites["extra_cost"] @ plan.extra[sites.kind])


def _echelons_with_extra(network: Network) -> list[Facilities]:
    return [sites for sites in network.echelons if sites["extra_capacity"].any()]


def _extra_hours(model: ModelBuilder, sites: MemberGroup, coefficient: float) -> Term:
    extra = model.columns[f"extra_{sites.kind}"]
    return Term(rows=(member_positions(sites), model.periods), columns=extra, coefficient=coefficient)


def _most_extra(model: ModelBuilder, sites: Facilities) -> Floats:
    """Return the extra capacity, as facility × period, capped at what the demand could use."""
    return np.minimum(sites["extra_capacity"][:, None], model.rounded(bounds.max_hours(model.network, sites)))
