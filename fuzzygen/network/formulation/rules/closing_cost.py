"""The rule that charges for closing a site that exists today."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.model.builder import Term, grid
from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.formulation.builder import ModelBuilder, member_positions
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.solution import NetworkSolution

_CLOSING_COST = advanced_number(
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
    parameters = (Parameter(_CLOSING_COST, "node", wording="{kind} closing cost"),)
    cost_titles: Mapping[str, str] = {"closing": "Closing sites"}
    # It concerns only binaries, which the master problem chooses.
    preserves = Structure.ALL

    def add_columns(self, model: ModelBuilder) -> None:
        """Add `shut` for each site that costs something to close."""
        network = model.network
        for sites in network.echelons:
            closing_cost = np.nan_to_num(network.nodes[sites.kind]["closing_cost"])
            model.add_columns(
                f"shut_{sites.kind}",
                f"1 if a {sites.kind} of today does not run",
                index=grid(sites.axis, network.stages),
                cost=model.paid_once(closing_cost),
                binary=True,
                where=closing_cost[:, None] > 0,
            )

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rows that make `shut` 1 where a site does not run."""
        network = model.network
        for sites in network.echelons:
            nodes = network.nodes[sites.kind]
            shut = Term(
                rows=(member_positions(nodes), model.stages), columns=model.columns[f"shut_{sites.kind}"], coefficient=1
            )
            model.add_rows(
                f"{sites.kind}_shut",
                f"a {sites.kind} of today runs or is shut",
                index=grid(sites.axis, network.stages),
                terms=[model.open_at_site(sites, 1), shut],
                sense="=",
                rhs=1,
                where=nodes["closing_cost"][:, None] > 0,
            )

    def costs_paid(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        """Yield the closing costs, each paid in the period in which its site stops."""
        network = plan.instance
        for sites in network.echelons:
            if network.exists_today(sites).any():
                closing_cost = np.nan_to_num(network.nodes[sites.kind]["closing_cost"])
                stops = np.diff(plan.sites_open(sites), prepend=1) < 0
                yield "closing", plan.present_value(closing_cost @ stops)
