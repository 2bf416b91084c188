from fuzzygen.network.data.fields import advanced
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule

_MINIMUM = advanced(
    "minimum",
    "The least hours worked in each period while open.",
)


class Minimum(Rule):
    """An open facility may have to work some hours.

    ```text
    Σ hours · flow ≥ minimum · open        each facility and period
    ```
    """

    title = "Minimum hours"
    parameters = (Parameter(_MINIMUM, "facility", wording="{kind} minimum", per_period=True),)

    def rows(self, d: ModelBuilder) -> None:
        for sites in d.network.echelons:
            d.builder.rows(
                f"{sites.kind}_minimum",
                f"an open {sites.kind} works at least its minimum",
                d.network.index(sites, ("period",)),
                [*d.load(sites, sites.least_hours), d.while_open(sites, -sites["minimum"][:, None])],
                ">=",
                0,
                where=sites["minimum"][:, None] > 0,
            )
