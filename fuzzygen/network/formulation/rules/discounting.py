"""The rule that discounts later payments. The other rules apply it, through `ModelBuilder.discounted`."""

from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.formulation.rule import Rule, Structure


class Discounting(Rule):
    """Later payments count for less. A lane is paid for when the goods leave. It adds no rows.

    ```text
    (1 + rate)^−(n − 1) · cost        for what is paid in the n-th period
    ```
    """

    title = "Discounting"
    settings = (advanced_number("discount_rate", "For each period, as a fraction: 0.08 for 8%."),)
    # It only scales costs. But in one merged period nothing is discounted, so a plan would cost more there.
    preserves = Structure.ALL_BUT_MERGED_PERIODS
