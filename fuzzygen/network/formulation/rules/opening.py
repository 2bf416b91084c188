"""The rule that opens sites, at a fixed cost."""

from collections.abc import Iterator, Mapping

import numpy as np

from fuzzygen.model.builder import grid
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.solution import NetworkSolution
from fuzzygen.support.arrays import Floats
from fuzzygen.tables.spec import Field

_FIXED_COST = Field("fixed_cost", "number", "Paid once if the site opens.")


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
    # It concerns only binaries, which the master problem chooses.
    preserves = Structure.ALL

    def add_columns(self, model: ModelBuilder) -> None:
        """Add `open` for each facility and stage."""
        for sites in model.network.facilities.values():
            state = "is open in this period" if model.network.is_phased else "opens"
            meaning = f"1 if the {sites.kind} {state} with this technology"
            letter = NODE_KINDS[sites.kind].paper_symbol
            model.add_columns(
                f"open_{sites.kind}",
                f"{letter}, {meaning}" if letter else meaning,
                index=model.network.index(sites, ("stage",)),
                cost=_fixed_costs_by_stage(model, sites),
                binary=True,
            )

    def add_rows(self, model: ModelBuilder) -> None:
        """Add a row for each site that has several technologies."""
        for sites in model.network.echelons:
            technology_count = np.bincount(sites.node, minlength=len(sites.axis))
            model.add_rows(
                f"{sites.kind}_technology",
                f"{NODE_KINDS[sites.kind].equation_reference(1)}a {sites.kind} opens with one technology at most",
                index=grid(sites.axis, model.network.stages),
                terms=[model.open_at_site(sites, 1)],
                sense="<=",
                rhs=1,
                where=technology_count[:, None] > 1,
            )

    def costs_paid(self, plan: NetworkSolution) -> Iterator[tuple[str, float]]:
        """Yield the fixed costs of each kind of site, each paid in the period in which its facility opens."""
        for sites in plan.instance.echelons:
            opens = np.diff(plan.running[sites.kind].astype(int), prepend=0) > 0
            yield f"{sites.kind}s", plan.present_value(sites["fixed_cost"] @ opens)


def _fixed_costs_by_stage(model: ModelBuilder, sites: Facilities) -> Floats:
    fixed_cost = sites["fixed_cost"]
    exists_today = model.network.exists_today(sites)[sites.node, None]
    # A site that exists today runs in the first period if it runs at all.
    paid_at_first = np.where(model.stages == 0, fixed_cost[:, None], 0)
    return np.where(exists_today, paid_at_first, model.paid_once(fixed_cost))
