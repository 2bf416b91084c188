"""The rule that limits how many sites of a named group open."""

import math

import numpy as np

from fuzzygen.model.builder import Term, grid
from fuzzygen.network.data.fields import advanced_number
from fuzzygen.network.data.members import Facilities
from fuzzygen.network.data.network import Network
from fuzzygen.network.formulation.builder import ModelBuilder
from fuzzygen.network.formulation.rule import Parameter, Rule, Structure, facility_labels
from fuzzygen.support.changes import Facts, Labels, Value
from fuzzygen.tables.spec import Field, TableSpec

_GROUP = Field("group", "text", "A name in the groups table.", default=math.nan, blank_ok=True, advanced=True)
_FEWEST = advanced_number("min", "The fewest of its sites that are open.", whole=True)
_MOST = advanced_number("max", "The most.", math.inf, whole=True)


class SiteGroups(Rule):
    """Sites of any kinds may be in a group, of which so many must be open.

    ```text
    min ≤ Σ open ≤ max        each group
    ```
    """

    title = "Groups of sites"
    parameters = (
        Parameter(_GROUP, "facility"),
        Parameter(_FEWEST, "node", kinds=("group",), wording="group min"),
        Parameter(_MOST, "node", kinds=("group",), wording="group max"),
    )
    tables = (
        TableSpec(
            "groups",
            "How many sites of each group may be open.",
            (Field("group", "label", "As in the sites' column of that name.", required=True), _FEWEST, _MOST),
            advanced=True,
        ),
    )
    # It concerns only binaries, which the master problem chooses.
    preserves = Structure.ALL

    def add_rows(self, model: ModelBuilder) -> None:
        """Add a row for each stage, and each limit that a group has."""
        groups = model.network.nodes["group"]
        index = grid(groups.axis, model.network.stages)
        open_members = [_open_members(model, sites) for sites in model.network.echelons]
        fewest = groups["min"][:, None]
        model.add_rows(
            "group_min",
            "the fewest sites of a group that are open",
            index=index,
            terms=open_members,
            sense=">=",
            rhs=fewest,
            where=fewest > 0,
        )
        most = groups["max"][:, None]
        model.add_rows(
            "group_max",
            "the most sites of a group that are open",
            index=index,
            terms=open_members,
            sense="<=",
            rhs=most,
            where=most < np.inf,
        )

    def facts(self, parameter: Parameter, network: Network, other: Network, kind: str) -> Facts | None:
        """List each facility's group by its name, since its position may differ between two networks."""
        if parameter.owner != "facility":
            return None
        sites = network.facilities[kind]
        group_names = network.nodes["group"].axis.labels
        group_of: dict[Labels, Value] = {}
        for facility in np.flatnonzero(~np.isnan(sites["group"])).tolist():
            group_of[facility_labels(sites, facility)] = group_names[int(sites["group"][facility])]
        return Facts(f"{kind} group", group_of, "none")


def _open_members(model: ModelBuilder, sites: Facilities) -> Term:
    """Return `Σ open` over these facilities, for rows by group and stage."""
    is_member = ~np.isnan(sites["group"])
    group = sites["group"][is_member, None].astype(np.int64)
    return Term(rows=(group, model.stages), columns=model.open(sites)[is_member], coefficient=1)
