import math
from dataclasses import replace

from fuzzygen.network.data.fields import KEYS, advanced, required
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.formulation.rules.geography import Geography
from fuzzygen.network.formulation.rules.shortage import SHORTAGE_COST
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.vocabulary import choices

DEMAND = TableSpec(
    "demand",
    "What each customer may ask for: low and high, or one figure.",
    (
        required(KEYS["customer"]),
        KEYS["product"],
        KEYS["period"],
        Field("low", "number", "The least demand."),
        Field("high", "number", "The most demand."),
        Field("demand", "number", "In place of low and high: one figure, or a range such as 140-180 or 160 ± 10%."),
        Field("likely", "number", "The best guess, between low and high.", advanced=True),
        advanced("spread", "How far either way demand may be from its one figure, in units or as a percentage."),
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


class Demand(Rule):
    """Each customer gets its demand. These rows are soft.

    ```text
    arrivals ≥ low + α · (high − low)        each customer, product and period
    ```
    """

    title = "Demand"
    parameters = tuple(
        Parameter(DEMAND[end], "node", ("customer",), ("product", "period"), "demand", wording=f"{end} demand")
        for end in ("low", "high")
    )
    settings = (
        advanced("demand_spread", "Makes a range of each demand that is one figure: 10%, or -5%..20%.", math.nan),
    )

    def rows(self, d: ModelBuilder) -> None:
        customers = d.network.nodes["customer"]
        loose, strict = d.ends(d.network.demand, is_fuzzy="likely_low" in customers.values)
        d.builder.rows(
            "demand",
            "(9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1",
            d.network.index(customers, ("product", "period")),
            [*d.arrivals("customer"), *d.terms("demand", customers)],
            ">=",
            loose,
            strict=strict,
            where=d.network.high > 0,
        )
