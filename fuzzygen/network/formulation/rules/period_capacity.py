"""The rule that lets a capacity differ by period. The capacity rows apply it, through `Network.capacity_at`."""

from fuzzygen.network.data.fields import LABEL_FIELDS, required
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure
from fuzzygen.network.formulation.rules.capacity import CAPACITY
from fuzzygen.support.changes import Facts
from fuzzygen.tables.spec import TableSpec


def _capacity_table(kind: str) -> TableSpec:
    return TableSpec(
        f"{kind}_capacity",
        f"Capacity that replaces the {kind}'s own in some periods.",
        (LABEL_FIELDS[kind], LABEL_FIELDS["technology"], LABEL_FIELDS["period"], required(CAPACITY)),
        wide="capacity",
        advanced=not NODE_KINDS[kind].is_standard,
    )


class PeriodCapacity(Rule):
    """A capacity given for a period replaces the facility's own in that period. It adds no rows."""

    title = "Capacity by period"
    parameters = (
        Parameter(
            CAPACITY, "facility", by=("period",), table="{kind}_capacity", key="period_capacity", replaces="capacity"
        ),
    )
    tables = tuple(map(_capacity_table, SITE_KINDS))
    # It is a capacity like any other, and adds up over the periods.
    preserves = Structure.ALL

    def facts(self, parameter: Parameter, network: Network, other: Network, kind: str) -> Facts:
        """List nothing, since the rule on capacity lists these figures with each facility's own."""
        return Facts(f"{kind} capacity", {})
