"""The tables of an instance: the keys of those that declare things, with the columns that the rules add."""

from dataclasses import replace

from fuzzygen.fuzzy.goals_table import GOALS
from fuzzygen.network.data.fields import KEYS, kind_of_place, required
from fuzzygen.network.data.kinds import LANE_KINDS, NODE_KINDS, SITE_KINDS
from fuzzygen.network.formulation.rules import PARAMETERS, RULES
from fuzzygen.network.formulation.rules.demand import DEMAND
from fuzzygen.tables.spec import Field, TableSpec

_MODE = Field("mode", "label", "Each mode is a lane of its own, and a blank is one more.", advanced=True)
ADDRESS = (
    Field("city", "place", "Gives the position, if one is needed and there are no coordinates.", advanced=True),
    Field("state", "place", "The city's state or province.", advanced=True),
    Field("country", "place", "The city's country.", advanced=True),
    Field("postcode", "place", "A ZIP code of the United States gives the position too.", advanced=True),
)


def _columns(kind: str, *owners: str) -> list[Field]:
    fields = [one.field for one in PARAMETERS if one.owner in owners and one.is_read_for(kind) and not one.table]
    return [*fields, *ADDRESS] if "node" in owners else fields


def _sites(kind: str) -> TableSpec:
    fields = required(KEYS[kind]), KEYS["technology"], *_columns(kind, "facility", "node")
    note = f"The {kind}s that may open, with a row for each technology."
    return TableSpec(f"{kind}s", note, fields, advanced=not NODE_KINDS[kind].usual)


def _all_sites() -> TableSpec:
    columns = {field.name: field for kind in NODE_KINDS for field in _columns(kind, "facility", "node")}
    kind = kind_of_place("type", "supplier, plant, warehouse or customer.")
    site = Field("site", "label", "Its name.", True)
    fields = site, replace(kind, required=True, blank_ok=False), KEYS["technology"], *columns.values()
    note = "Any of suppliers, plants, warehouses and customers in one table."
    return TableSpec("sites", note, fields, advanced=True)


def _lanes(name: str) -> TableSpec:
    origin, destination = KEYS[LANE_KINDS[name].origin], KEYS[LANE_KINDS[name].destination]
    technology = replace(KEYS["technology"], note=f"The {origin.name}'s technology.")
    fields = origin, destination, KEYS["product"], technology, _MODE, *_columns(name, "lane")
    note, matrix = f"Lanes from a {origin.name} to a {destination.name}.", (origin.name, destination.name, "cost")
    return TableSpec(name, note, fields, matrix)


def _any_lanes() -> TableSpec:
    fields = (
        Field("from", "label", "A supplier, plant or warehouse.", True),
        Field("to", "label", "A plant, warehouse or customer.", True),
        KEYS["product"],
        replace(KEYS["technology"], note="The origin's technology."),
        _MODE,
        *_columns("transfer", "lane"),
        kind_of_place("from_type", "The origin's kind, where its name or * fits more than one."),
        kind_of_place("to_type", "The destination's."),
    )
    note = "Lanes between places of any kinds."
    return TableSpec("lanes", note, fields, ("from", "to", "cost"), advanced=True)


TABLES = (
    _all_sites(),
    *map(_sites, SITE_KINDS),
    TableSpec("periods", "The order of time, where the labels do not show it.", (required(KEYS["period"]),)),
    replace(DEMAND, fields=(*DEMAND.fields, *ADDRESS)),
    TableSpec(
        "customers",
        "Facts about customers.",
        (required(KEYS["customer"]), *_columns("customer", "node")),
    ),
    *(_lanes(kind.name) for kind in LANE_KINDS.values() if kind.usual),
    _any_lanes(),
    *(table for rule in RULES for table in rule.tables),
    GOALS,
    TableSpec(
        "settings",
        "Rules for the whole network.",
        (
            Field("setting", "label", "The setting's name.", True),
            Field("value", "text", "Its value.", True),
        ),
    ),
)
TABLE = {spec.name: spec for spec in TABLES}
SETTINGS = TableSpec("settings", "", tuple(setting for rule in RULES for setting in rule.settings))
