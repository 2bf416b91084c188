from dataclasses import replace

import numpy as np

from fuzzygen.network.data.fields import yes_or_no
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Rule, Structure

_PHASED = yes_or_no("phased", '"yes" lets a site open, or one of today close, in any period.')


class Phases(Rule):
    """`open` and `shut` go by period, and each row that has them holds in each period. A technology is kept for good.

    ```text
    open ≥ open the period before        each facility of a new site
    open ≤ open the period before        each facility of a site that exists today
    ```

    A cost that is paid once, in the period in which a binary turns to 1, is spread over that binary's periods: each
    has the cost's discounted value in that period, less that in the next.
    """

    title = "Opening over time"
    settings = (replace(_PHASED, advanced=True),)
    preserves = Structure.NONE

    def rows(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            exists, facility = d.network.exists_today(sites)[sites.node, None], np.arange(len(sites))[:, None]
            change = [((facility, d.stage), d.open(sites), 1), ((facility, d.stage[1:]), d.open(sites)[:, :-1], -1)]
            for name, meaning, sense, where in (
                ("stays_open", f"a new {sites.kind}, once open, stays so", ">=", ~exists),
                ("stays_shut", f"a {sites.kind} of today, once shut, stays so", "<=", exists),
            ):
                index = d.network.index(sites, ("stage",))
                d.builder.rows(f"{sites.kind}_{name}", meaning, index, change, sense, 0, where=where & (d.stage > 0))
