import math
from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.model.builder import grid
from fuzzygen.network.data.fields import advanced
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.solution import NetworkSolution

_COST = advanced(
    "closing_cost",
    "The site exists today (0 says so too), and this is paid in the first period that it does not run.",
    math.nan,
)


class ClosingCost(Rule):
    """A site that exists today pays to stop. If it runs, with any technology, it pays the fixed cost instead.

    ```text
    Σ open + shut = 1          each such site
    closing cost · shut        in the objective
    ```
    """

    title = "Closing a site"
    parameters = (Parameter(_COST, "node", wording="{kind} closing cost"),)
    cost_titles: Mapping[str, str] = {"closing": "Closing sites"}

    def columns(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            cost = np.nan_to_num(d.network.nodes[sites.kind]["closing_cost"])
            meaning, index = f"1 if a {sites.kind} of today does not run", grid(sites.axis, d.network.stages)
            d.add_columns(f"shut_{sites.kind}", meaning, index, d.paid_once(cost), binary=True, where=cost[:, None] > 0)

    def rows(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            d.builder.rows(
                f"{sites.kind}_shut",
                f"a {sites.kind} of today runs or is shut",
                grid(sites.axis, d.network.stages),
                [
                    ((sites.node[:, None], d.stage), d.open(sites), 1),
                    ((np.arange(len(sites.axis))[:, None], d.stage), d.columns[f"shut_{sites.kind}"], 1),
                ],
                "=",
                1,
                where=d.network.nodes[sites.kind]["closing_cost"][:, None] > 0,
            )

    def costs(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        for sites in (sites for sites in plan.instance.echelons if plan.instance.exists_today(sites).any()):
            stops = np.diff(plan.sites_open(sites), prepend=1) < 0
            yield "closing", plan.present_value(np.nan_to_num(plan.instance.nodes[sites.kind]["closing_cost"]) @ stops)
