"""The rule that limits how many sites of a kind open."""

import math
from dataclasses import replace

from fuzzygen.model.builder import Term, grid
from fuzzygen.network.data.fields import optional_number
from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Rule, Structure
from fuzzygen.tables.spec import Field


def _limit_on(kind: str) -> Field:
    limit = optional_number(f"max_{kind}s", f"The most {kind}s that may open.", math.inf)
    return replace(limit, whole=True, advanced=not NODE_KINDS[kind].is_standard)


class SiteCount(Rule):
    """A setting may limit how many sites of a kind open.

    ```text
    Σ open ≤ most        each kind of site
    ```
    """

    title = "How many sites"
    settings = (_limit_on("plant"), _limit_on("warehouse"), _limit_on("supplier"))
    # It concerns only binaries, which the master problem chooses.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add a row for each stage, and each kind of site that has a limit."""
        for sites in model.network.echelons:
            limit = model.network.max_open_sites(sites)
            model.add_rows(
                f"max_{sites.kind}s",
                f"{NODE_KINDS[sites.kind].equation_reference(2)}the most {sites.kind}s that may open",
                index=grid(model.network.stages),
                terms=[Term(rows=(model.stages,), columns=model.open(sites), coefficient=1)],
                sense="<=",
                rhs=limit,
                where=limit < math.inf,
            )
