"""The rule that makes an open facility work some hours."""

from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure

_MINIMUM = advanced_number("minimum", "The least hours worked in each period while open.")


class Minimum(Rule):
    """An open facility may have to work some hours.

    ```text
    Σ hours · flow ≥ minimum · open        each facility and period
    ```
    """

    title = "Minimum hours"
    parameters = (Parameter(_MINIMUM, "facility", wording="{kind} minimum", per_period=True),)
    # A minimum forbids dumping, which the bounds and the shares allow for. It adds up over the periods.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add the rows of the facilities that have a minimum. Where hours are fuzzy, the fewest count."""
        for sites in model.network.echelons:
            minimum = sites["minimum"][:, None]
            model.add_rows(
                f"{sites.kind}_minimum",
                f"an open {sites.kind} works at least its minimum",
                index=model.network.index(sites, ("period",)),
                terms=[*model.hours_worked(sites, sites.hours_for_minimum), model.times_open(sites, -minimum)],
                sense=">=",
                rhs=0,
                where=minimum > 0,
            )
