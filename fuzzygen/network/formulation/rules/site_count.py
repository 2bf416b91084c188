import math
from dataclasses import replace

import numpy as np

from fuzzygen.model.builder import grid
from fuzzygen.network.data.fields import optional
from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Rule


class SiteCount(Rule):
    """A setting may limit how many sites of a kind open.

    ```text
    Σ open ≤ most        each kind of site
    ```
    """

    title = "How many sites"
    settings = tuple(
        replace(
            optional(f"max_{kind}s", f"The most {kind}s that may open.", math.inf),
            whole=True,
            advanced=not NODE_KINDS[kind].usual,
        )
        for kind in ("plant", "warehouse", "supplier")
    )

    def rows(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            limit = d.network.most_open(sites)
            d.builder.rows(
                f"max_{sites.kind}s",
                f"{NODE_KINDS[sites.kind].cited(2)}the most {sites.kind}s that may open",
                grid(d.network.stages),
                [((d.stage,), d.open(sites), 1)],
                "<=",
                limit,
                where=limit < np.inf,
            )
