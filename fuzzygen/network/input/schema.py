"""The tables that an instance may have. Their keys are declared here, and the rules add the other columns."""

from dataclasses import replace

from fuzzygen.fuzzy.goals_table import GOALS
from fuzzygen.network.data.fields import LABEL_FIELDS, kind_of_place, required
from fuzzygen.network.data.kinds import LANE_KINDS, NODE_KINDS, SITE_KINDS, LaneKind
from fuzzygen.network.formulation.rules import PARAMETERS, RULES
from fuzzygen.network.formulation.rules.demand import DEMAND
from fuzzygen.tables.spec import Field, TableSpec

ADDRESS = (
    Field("city", "place", "Gives the position, if one is needed and there are no coordinates.", advanced=True),
    Field("state", "place", "The city's state or province.", advanced=True),
    Field("country", "place", "The city's country.", advanced=True),
    Field("postcode", "place", "A ZIP code of the United States gives the position too.", advanced=True),
)
"""The columns from which the coordinates of a place can be looked up."""

_MODE = Field("mode", "label", "Each mode is a lane of its own, and a blank is one more.", advanced=True)


def _columns_from_rules(kind: str, *owners: str) -> list[Field]:
    """Return the columns that the rules add to the table of one kind of place or lane."""
    return [
        parameter.field
        for parameter in PARAMETERS
        if parameter.owner in owners and parameter.is_read_for(kind) and not parameter.table
    ]


def _columns_of_place(kind: str) -> list[Field]:
    return [*_columns_from_rules(kind, "facility", "node"), *ADDRESS]


def _sites_of_one_kind(kind: str) -> TableSpec:
    fields = required(LABEL_FIELDS[kind]), LABEL_FIELDS["technology"], *_columns_of_place(kind)
    note = f"The {kind}s that may open, with a row for each technology."
    return TableSpec(f"{kind}s", note, fields, advanced=not NODE_KINDS[kind].is_standard)


def _sites_of_any_kind() -> TableSpec:
    columns = {field.name: field for kind in NODE_KINDS for field in _columns_of_place(kind)}
    fields = (
        Field("site", "label", "Its name.", required=True),
        replace(kind_of_place("type", "supplier, plant, warehouse or customer."), required=True, blank_ok=False),
        LABEL_FIELDS["technology"],
        *columns.values(),
    )
    note = "Any of suppliers, plants, warehouses and customers in one table."
    return TableSpec("sites", note, fields, advanced=True)


def _lanes_of_one_kind(kind: LaneKind) -> TableSpec:
    fields = (
        LABEL_FIELDS[kind.origin],
        LABEL_FIELDS[kind.destination],
        LABEL_FIELDS["product"],
        replace(LABEL_FIELDS["technology"], note=f"The {kind.origin}'s technology."),
        _MODE,
        *_columns_from_rules(kind.name, "lane"),
    )
    note = f"Lanes from a {kind.origin} to a {kind.destination}."
    return TableSpec(kind.name, note, fields, matrix=(kind.origin, kind.destination, "cost"))


def _lanes_of_any_kind() -> TableSpec:
    fields = (
        Field("from", "label", "A supplier, plant or warehouse.", required=True),
        Field("to", "label", "A plant, warehouse or customer.", required=True),
        LABEL_FIELDS["product"],
        replace(LABEL_FIELDS["technology"], note="The origin's technology."),
        _MODE,
        *_columns_from_rules("transfer", "lane"),  # a kind with no table of its own has the columns that all share
        kind_of_place("from_type", "The origin's kind, where its name or * fits more than one."),
        kind_of_place("to_type", "The destination's."),
    )
    note = "Lanes between places of any kinds."
    return TableSpec("lanes", note, fields, matrix=("from", "to", "cost"), advanced=True)


TABLES = (
    _sites_of_any_kind(),
    *(_sites_of_one_kind(kind) for kind in SITE_KINDS),
    TableSpec("periods", "The order of time, where the labels do not show it.", (required(LABEL_FIELDS["period"]),)),
    replace(DEMAND, fields=(*DEMAND.fields, *ADDRESS)),
    TableSpec(
        "customers", "Facts about customers.", (required(LABEL_FIELDS["customer"]), *_columns_of_place("customer"))
    ),
    *(_lanes_of_one_kind(kind) for kind in LANE_KINDS.values() if kind.is_standard),
    _lanes_of_any_kind(),
    *(table for rule in RULES for table in rule.tables),
    GOALS,
    TableSpec(
        "settings",
        "Rules for the whole network.",
        (
            Field("setting", "label", "The setting's name.", required=True),
            Field("value", "text", "Its value.", required=True),
        ),
    ),
)
"""Every table, in the order in which they are read. Those that declare places come first."""

TABLE_BY_NAME = {spec.name: spec for spec in TABLES}
"""The same tables, by name."""

SETTINGS = TableSpec("settings", "", tuple(setting for rule in RULES for setting in rule.settings))
"""The settings of all the rules, as the fields of a table, so that their names are recognised as headings are."""
