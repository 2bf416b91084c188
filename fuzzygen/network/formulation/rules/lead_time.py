"""The rule that delays goods on a lane. The other rules apply it, through `ModelBuilder.arrival_period`."""

from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure

_LEAD_TIME = advanced_number("lead_time", "Whole periods on the way.", whole=True)


class LeadTime(Rule):
    """Goods take time. Nothing leaves that would arrive after the last period, and nothing is on its way at the start.

    ```text
    arrivals in period t = Σ flow in period t − lead time
    ```
    """

    title = "Lead times"
    parameters = (Parameter(_LEAD_TIME, "lane", wording="{kind} lane lead time"),)
    # The bounds and the cover rows allow for the delay. But in one merged period, a slow lane could carry nothing.
    preserves = Structure.ALL_BUT_MERGED_PERIODS
