from fuzzygen.network.data.fields import advanced
from fuzzygen.network.formulation.rule import Rule, Structure


class Discounting(Rule):
    """Later payments count for less. A lane is paid for when the goods leave. It adds no rows.

    ```text
    (1 + rate)^−(n − 1) · cost        for what is paid in the n-th period
    ```
    """

    title = "Discounting"
    settings = (advanced("discount_rate", "For each period, as a fraction: 0.08 for 8%."),)
    preserves = Structure.NONE
