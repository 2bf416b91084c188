from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.model.builder import grid
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.tables.spec import Field

_FIXED_COST = Field(
    "fixed_cost",
    "number",
    "Paid once if the site opens.",
)


class Opening(Rule):
    """A site opens with one technology at most, and pays that technology's fixed cost.

    ```text
    fixed cost · open        in the objective
    Σ open ≤ 1               each site
    ```
    """

    title = "Opening a site"
    parameters = (Parameter(_FIXED_COST, "facility"),)
    cost_titles: Mapping[str, str] = {f"{kind}s": f"{kind.capitalize()}s, fixed" for kind in SITE_KINDS}

    def columns(self, d: ModelBuilder) -> None:
        for sites in d.network.facilities.values():
            state = "is open in this period" if d.network.is_phased else "opens"
            meaning = f"1 if the {sites.kind} {state} with this technology"
            letter, fixed = NODE_KINDS[sites.kind].letter, sites["fixed_cost"]
            # A site that exists today runs in the first period if it runs at all.
            exists = d.network.exists_today(sites)[sites.node, None]
            d.add_columns(
                f"open_{sites.kind}",
                f"{letter}, {meaning}" if letter else meaning,
                d.network.index(sites, ("stage",)),
                np.where(exists, fixed[:, None] * (d.stage == 0), d.paid_once(fixed)),
                binary=True,
            )

    def rows(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            d.builder.rows(
                f"{sites.kind}_technology",
                f"{NODE_KINDS[sites.kind].cited(1)}a {sites.kind} opens with one technology at most",
                grid(sites.axis, d.network.stages),
                [((sites.node[:, None], d.stage), d.open(sites), 1)],
                "<=",
                1,
                where=np.bincount(sites.node, minlength=len(sites.axis))[:, None] > 1,
            )

    def costs(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        for sites in plan.instance.echelons:
            opens = np.diff(plan.running[sites.kind].astype(int), prepend=0) > 0
            yield f"{sites.kind}s", plan.present_value(sites["fixed_cost"] @ opens)
