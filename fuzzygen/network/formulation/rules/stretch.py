"""The rule that makes a capacity soft, so that it shrinks as the level rises."""

from functools import partial

from fuzzygen.network.data import bounds
from fuzzygen.network.data.fields import optional_number
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.support.arrays import round_to_12_digits

_STRETCH = optional_number("stretch", "Extra hours in each period: all of them at α = 0, none at α = 1.")


class Stretch(Rule):
    """Overtime that is possible but unwelcome. These rows are soft, and the capacity rows allow all the stretch.

    ```text
    Σ hours · flow ≤ capacity + (1 − α) · stretch        each facility and period
    ```

    A fuzzy capacity has the same rows, with its number at the level in place of the capacity.
    """

    title = "Stretch"
    parameters = (Parameter(_STRETCH, "facility", per_period=True),)
    # It only limits flows, the cover rows count all the stretch, and it adds up over the periods.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rows of the capacities that shrink, unless the demand could never fill them."""
        network = model.network
        for sites in network.echelons:
            capacity_at = partial(network.capacity_at, sites)
            is_fuzzy = sites.corners("capacity") is not None or sites.corners("period_capacity") is not None
            shrinks = (sites["stretch"][:, None] > 0) | (capacity_at(0) > capacity_at(1))
            can_bind = capacity_at(1) < round_to_12_digits(bounds.max_hours(network, sites))
            model.add_rows(
                f"{sites.kind}_stretch",
                "hours worked; soft, from capacity plus stretch at alpha = 0 to capacity at alpha = 1",
                index=network.index(sites, ("period",)),
                terms=[*model.hours_worked(sites), *model.shared_terms("capacity", sites)],
                sense="<=",
                rhs=model.soft_rhs(capacity_at, is_fuzzy=is_fuzzy),
                where=shrinks & can_bind,
            )
