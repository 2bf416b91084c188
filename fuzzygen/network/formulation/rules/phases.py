"""The rule that lets sites open and close over time."""

from dataclasses import replace

from fuzzygen.model.builder import Term
from fuzzygen.network.data.fields import yes_or_no
from fuzzygen.network.formulation.builder import ModelBuilder, member_positions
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
    # It concerns only binaries, which the master problem chooses. But one merged period would have fewer of them.
    preserves = Structure.ALL_BUT_MERGED_PERIODS

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rows that let each site change only one way."""
        for sites in model.network.echelons:
            index = model.network.index(sites, ("stage",))
            exists_today = model.network.exists_today(sites)[sites.node, None]
            is_after_first = model.stages > 0
            change = [
                Term(rows=(member_positions(sites), model.stages), columns=model.open(sites), coefficient=1),
                Term(
                    rows=(member_positions(sites), model.stages[1:]), columns=model.open(sites)[:, :-1], coefficient=-1
                ),
            ]
            model.add_rows(
                f"{sites.kind}_stays_open",
                f"a new {sites.kind}, once open, stays so",
                index=index,
                terms=change,
                sense=">=",
                rhs=0,
                where=~exists_today & is_after_first,
            )
            model.add_rows(
                f"{sites.kind}_stays_shut",
                f"a {sites.kind} of today, once shut, stays so",
                index=index,
                terms=change,
                sense="<=",
                rhs=0,
                where=exists_today & is_after_first,
            )
