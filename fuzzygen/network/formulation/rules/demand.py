"""The rule that each customer gets its demand, and the table that gives the demand."""

import math
from dataclasses import replace

from fuzzygen.network.data.fields import LABEL_FIELDS, advanced_number, required
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.formulation.rules.geography import Geography
from fuzzygen.network.formulation.rules.shortage import SHORTAGE_COST
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.vocabulary import choices

DEMAND = TableSpec(
    "demand",
    "What each customer may ask for: low and high, or one figure.",
    (
        required(LABEL_FIELDS["customer"]),
        LABEL_FIELDS["product"],
        LABEL_FIELDS["period"],
        Field("low", "number", "The least demand."),
        Field("high", "number", "The most demand."),
        Field("demand", "number", "In place of low and high: one figure, or a range such as 140-180 or 160 ± 10%."),
        Field("likely", "number", "The best guess, between low and high.", advanced=True),
        advanced_number("spread", "How far either way demand may be from its one figure, in units or as a percentage."),
        Field(
            "case",
            "choice",
            "Which of the range a row's demand is.",
            choices=choices(low=0, likely=1, high=2),
            shown_choices=("low", "likely", "high"),
            advanced=True,
        ),
        Field(
            "order",
            "text",
            "An order's number. With it, rows for the same customer, product and period add up.",
            advanced=True,
        ),
        SHORTAGE_COST,
        *(replace(parameter.field, advanced=True) for parameter in Geography.parameters),
    ),
    wide="demand",
)


def _end_of_range(end: str) -> Parameter:
    return Parameter(
        DEMAND[end], "node", kinds=("customer",), by=("product", "period"), table="demand", wording=f"{end} demand"
    )


class Demand(Rule):
    """Each customer gets its demand. These rows are soft.

    ```text
    arrivals ≥ low + α · (high − low)        each customer, product and period
    ```
    """

    title = "Demand"
    parameters = (_end_of_range("low"), _end_of_range("high"))
    settings = (
        advanced_number(
            "demand_spread", "Makes a range of each demand that is one figure: 10%, or -5%..20%.", math.nan
        ),
    )
    # The bounds and the shares are derived from these rows, and the demand adds up over the periods.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add a row for each demand that can be above 0."""
        network = model.network
        customers = network.nodes["customer"]
        model.add_rows(
            "demand",
            "(9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1",
            index=network.index(customers, ("product", "period")),
            terms=[*model.arrivals("customer"), *model.shared_terms("demand", customers)],
            sense=">=",
            rhs=model.soft_rhs(network.demand, is_fuzzy="likely_low" in customers.values),
            where=network.high > 0,
        )
