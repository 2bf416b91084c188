import math

import numpy as np

from fuzzygen.model.builder import Terms, grid
from fuzzygen.network.data.fields import advanced
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule
from fuzzygen.support.changes import Facts, Labels, Value
from fuzzygen.tables.spec import Field, TableSpec

_GROUP = Field("group", "text", "A name in the groups table.", default=math.nan, blank_ok=True, advanced=True)
_LEAST = advanced("min", "The fewest of its sites that are open.", whole=True)
_MOST = advanced("max", "The most.", math.inf, whole=True)


class SiteGroups(Rule):
    """Sites of any kinds may be in a group, of which so many must be open.

    ```text
    min ≤ Σ open ≤ max        each group
    ```
    """

    title = "Groups of sites"
    parameters = (
        Parameter(_GROUP, "facility"),
        *(Parameter(field, "node", ("group",), wording=f"group {field.name}") for field in (_LEAST, _MOST)),
    )
    tables = (
        TableSpec(
            "groups",
            "How many sites of each group may be open.",
            (Field("group", "label", "As in the sites' column of that name.", True), _LEAST, _MOST),
            advanced=True,
        ),
    )

    def rows(self, d: ModelBuilder) -> None:
        groups, terms = d.network.nodes["group"], list[Terms]()
        for sites in d.network.echelons:
            member = ~np.isnan(sites["group"])
            terms.append(((sites["group"][member, None].astype(np.int64), d.stage), d.open(sites)[member], 1))
        least, most, index = groups["min"][:, None], groups["max"][:, None], grid(groups.axis, d.network.stages)
        d.builder.rows(
            "group_min", "the fewest sites of a group that are open", index, terms, ">=", least, where=least > 0
        )
        d.builder.rows(
            "group_max", "the most sites of a group that are open", index, terms, "<=", most, where=most < np.inf
        )

    def facts(self, parameter: Parameter, network: Network, other: Network, kind: str) -> Facts | None:
        if parameter.owner != "facility":
            return None
        sites, names, values = network.facilities[kind], network.nodes["group"].axis.labels, dict[Labels, Value]()
        for facility in np.flatnonzero(~np.isnan(sites["group"])).tolist():
            values[tuple(filter(None, sites.labels(facility)))] = names[int(sites["group"][facility])]
        return Facts(f"{kind} group", values, "none")
