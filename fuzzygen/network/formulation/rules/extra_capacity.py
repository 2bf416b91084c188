import math
from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.model.builder import Terms
from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import advanced
from fuzzygen.network.data.members import Facilities, Group
from fuzzygen.network.formulation.builder import Limits, ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Floats

_HOURS = advanced(
    "extra_capacity",
    "Hours beyond capacity that can be bought in each period.",
    unlimited_ok=True,
    span=(0, math.inf),
)
_COST = advanced("extra_cost", "The price of one such hour.")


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
        Parameter(_HOURS, "facility", wording="{kind} extra capacity", per_period=True),
        Parameter(_COST, "facility", wording="{kind} extra cost"),
    )
    cost_titles: Mapping[str, str] = {"extra_capacity": "Extra capacity"}

    def columns(self, d: ModelBuilder) -> None:
        for sites in d.network.facilities.values():
            d.add_columns(
                f"extra_{sites.kind}",
                "hours bought beyond capacity",
                d.network.index(sites, ("period",)),
                d.discounted(sites["extra_cost"][:, None]),
                where=sites["extra_capacity"][:, None] > 0,
            )

    def terms(self, d: ModelBuilder, family: str, group: Group) -> Iterator[Terms]:
        if family == "capacity":
            yield (np.arange(len(group))[:, None], d.t), d.columns[f"extra_{group.kind}"], -1

    def rows(self, d: ModelBuilder) -> None:
        for sites in (sites for sites in d.network.echelons if sites["extra_capacity"].any()):
            d.builder.rows(
                f"{sites.kind}_extra",
                f"only an open {sites.kind} buys hours, and within its extra capacity",
                d.network.index(sites, ("period",)),
                [
                    ((np.arange(len(sites))[:, None], d.t), d.columns[f"extra_{sites.kind}"], 1),
                    d.while_open(sites, -_most(d, sites)),
                ],
                "<=",
                0,
            )

    def limits(self, d: ModelBuilder, limits: Limits) -> None:
        for sites in (sites for sites in d.network.echelons if sites["extra_capacity"].any()):
            limits.add(d.columns[f"extra_{sites.kind}"], _most(d, sites), switch=d.running(sites))

    def costs(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        for sites in (sites for sites in plan.instance.echelons if sites["extra_capacity"].any()):
            yield "extra_capacity", plan.present_value(sites["extra_cost"] @ plan.extra[sites.kind])


def _most(d: ModelBuilder, sites: Facilities) -> Floats:
    return np.minimum(sites["extra_capacity"][:, None], d.rounded(bounds.most_hours(d.network, sites)))
