from fuzzygen.network.draft import Draft
from fuzzygen.network.fields import KEYS, SITE_WORDS, required
from fuzzygen.network.rule import Parameter, Rule
from fuzzygen.network.rules.shortage import SHORTAGE_COST
from fuzzygen.tables.spec import Field, TableSpec

DEMAND = TableSpec(
    "demand",
    "What each customer may ask for: low and high, or one figure.",
    (
        required(KEYS["customer"], SITE_WORDS),
        KEYS["product"],
        KEYS["period"],
        Field("low", "number", "The least demand.", "min,minimum,lower,low demand,min demand,demand low,"
              "demand min,minimo,minima,bajo,baja,demanda minima,demanda baja"),
        Field("high", "number", "The most demand.", "max,maximum,upper,high demand,max demand,demand high,"
              "demand max,maximo,maxima,alto,alta,demanda maxima,demanda alta"),
        Field("demand", "number", "Demand known exactly, in place of low and high.",
              "quantity,qty,units,volume,forecast,demanda,cantidad,unidades"),
        SHORTAGE_COST,
    ),
    "demands,forecast,demanda,demandas",
    wide="demand",
)  # fmt: skip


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

    def rows(self, d: Draft) -> None:
        customers = d.network.nodes["customer"]
        d.builder.rows(
            "demand",
            "(9) each customer gets its demand; soft, from low at alpha = 0 to high at alpha = 1",
            d.network.index(customers, ("product", "period")),
            [*d.arrivals("customer"), *d.terms("demand", customers)],
            ">=",
            d.network.low,
            strict=d.network.high,
            where=d.network.high > 0,
        )
