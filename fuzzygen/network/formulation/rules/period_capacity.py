from fuzzygen.network.data.fields import KEYS, required
from fuzzygen.network.data.kinds import NODE_KINDS, SITE_KINDS
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.network.formulation.rules.capacity import CAPACITY
from fuzzygen.support.changes import Facts
from fuzzygen.tables.spec import TableSpec


def _table(kind: str) -> TableSpec:
    fields = KEYS[kind], KEYS["technology"], KEYS["period"], required(CAPACITY)
    note = f"Capacity that replaces the {kind}'s own in some periods."
    return TableSpec(f"{kind}_capacity", note, fields, wide="capacity", advanced=not NODE_KINDS[kind].usual)


class PeriodCapacity(Rule):
    """A capacity given for a period replaces the facility's own in that period. It adds no rows."""

    title = "Capacity by period"
    parameters = (
        Parameter(
            CAPACITY, "facility", by=("period",), table="{kind}_capacity", key="period_capacity", replaces="capacity"
        ),
    )
    tables = tuple(map(_table, SITE_KINDS))

    def facts(self, parameter: Parameter, network: Network, other: Network, kind: str) -> Facts:
        """They are told with the facility's own capacity."""
        return Facts(f"{kind} capacity", {})
