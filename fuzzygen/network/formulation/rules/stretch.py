from functools import partial

from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import optional
from fuzzygen.network.data.levels import CAPACITIES
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.support.arrays import tidy

_STRETCH = optional("stretch", "Extra hours in each period: all of them at α = 0, none at α = 1.")


class Stretch(Rule):
    """Overtime that is possible but unwelcome. These rows are soft, and the capacity rows allow all the stretch.

    ```text
    Σ hours · flow ≤ capacity + (1 − α) · stretch        each facility and period
    ```

    A fuzzy capacity has the same rows, with its number at the level in place of the capacity.
    """

    title = "Stretch"
    parameters = (Parameter(_STRETCH, "facility", per_period=True),)

    def rows(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            at, is_fuzzy = (
                partial(d.network.capacity_at, sites),
                any(sites.corners(name) is not None for name in CAPACITIES[:2]),
            )
            loose, strict = d.ends(at, is_fuzzy=is_fuzzy)
            d.builder.rows(
                f"{sites.kind}_stretch",
                "hours worked; soft, from capacity plus stretch at alpha = 0 to capacity at alpha = 1",
                d.network.index(sites, ("period",)),
                [*d.load(sites), *d.terms("capacity", sites)],
                "<=",
                loose,
                strict=strict,
                where=((sites["stretch"][:, None] > 0) | (at(0) > at(1)))
                & (at(1) < tidy(bounds.most_hours(d.network, sites))),
            )
