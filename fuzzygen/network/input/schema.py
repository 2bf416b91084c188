"""The tables of an instance: the keys of those that declare things, with the columns that the rules add."""

from dataclasses import replace

from fuzzygen.network.fields import FROM_WORDS, KEYS, SITE_WORDS, TO_WORDS, also, kind_of_place, required
from fuzzygen.network.kinds import LANE_KINDS, NODE_KINDS
from fuzzygen.network.rules import PARAMETERS, RULES
from fuzzygen.network.rules.demand import DEMAND
from fuzzygen.tables.spec import Field, TableSpec

_MODE = Field(
    "mode", "label", "Each mode is a lane of its own, and a blank is one more.", "transport mode,modo", advanced=True
)


def _columns(kind: str, *owners: str) -> list[Field]:
    return [one.field for one in PARAMETERS if one.owner in owners and one.is_read_for(kind) and not one.table]


def _sites(kind: str, synonyms: str) -> TableSpec:
    fields = required(KEYS[kind], SITE_WORDS), KEYS["technology"], *_columns(kind, "facility", "node")
    note = f"The {kind}s that may open, with a row for each technology."
    return TableSpec(f"{kind}s", note, fields, synonyms, advanced=not NODE_KINDS[kind].usual)


def _all_sites() -> TableSpec:
    columns = {field.name: field for kind in NODE_KINDS for field in _columns(kind, "facility", "node")}
    kind = kind_of_place("type", "supplier, plant, warehouse or customer.", "kind,site type,role,tipo")
    site = Field("site", "label", "Its name.", f"{SITE_WORDS},facility,node", True)
    fields = site, replace(kind, required=True, blank_ok=False), KEYS["technology"], *columns.values()
    note = "Any of suppliers, plants, warehouses and customers in one table."
    return TableSpec("sites", note, fields, "facilities,nodes,locations,sitios,instalaciones", advanced=True)


def _lanes(name: str, synonyms: str) -> TableSpec:
    origin, destination = KEYS[LANE_KINDS[name].origin], KEYS[LANE_KINDS[name].destination]
    technology = replace(KEYS["technology"], note=f"The {origin.name}'s technology.")
    ends = also(origin, FROM_WORDS), also(destination, TO_WORDS)
    fields = *ends, KEYS["product"], technology, _MODE, *_columns(name, "lane")
    note, matrix = f"Lanes from a {origin.name} to a {destination.name}.", (origin.name, destination.name, "cost")
    return TableSpec(name, note, fields, f"{name} costs,{name} lanes,{synonyms}", matrix)


def _any_lanes() -> TableSpec:
    fields = (
        Field("from", "label", "A supplier, plant or warehouse.", f"{FROM_WORDS},from site", True),
        Field("to", "label", "A plant, warehouse or customer.", f"{TO_WORDS},to site", True),
        KEYS["product"],
        replace(KEYS["technology"], note="The origin's technology."),
        _MODE,
        *_columns("transfer", "lane"),
        kind_of_place(
            "from_type", "The origin's kind, where its name or * fits more than one.", "origin type,source type"
        ),
        kind_of_place("to_type", "The destination's.", "destination type"),
    )
    note, synonyms = "Lanes between places of any kinds.", "lane,arcs,links,routes,rutas"
    return TableSpec("lanes", note, fields, synonyms, ("from", "to", "cost"), advanced=True)


TABLES = (
    _all_sites(),
    _sites("supplier", "supplier,vendors,vendor,proveedores"),
    _sites("plant", "plant,factories,factory,plantas,planta,fabricas"),
    _sites(
        "warehouse",
        f"{KEYS['warehouse'].synonyms},warehouse,DCs,depots,distribution centers,distribution centres,almacenes,"
        "bodegas,depositos,centros de distribucion",
    ),
    TableSpec(
        "periods", "The order of time, where the labels do not show it.", (required(KEYS["period"]),), "period,periodos"
    ),
    DEMAND,
    TableSpec(
        "customers",
        "Facts about customers.",
        (required(KEYS["customer"], SITE_WORDS), *_columns("customer", "node")),
        "customer,clients,stores,clientes,puntos de venta",
    ),
    _lanes("inbound", "plant to warehouse,entrada,planta almacen,planta bodega"),
    _lanes("outbound", "warehouse to customer,salida,almacen cliente,bodega cliente"),
    _lanes("direct", "plant to customer,directo,planta cliente"),
    _any_lanes(),
    *(table for rule in RULES for table in rule.tables),
    TableSpec(
        "settings",
        "Rules for the whole network.",
        (
            Field("setting", "label", "The setting's name.", "name,parameter,key,option,parametro,ajuste", True),
            Field("value", "text", "Its value.", "valor", True),
        ),
        "setting,parameters,options,config,parametros,ajustes,configuracion",
    ),
)
TABLE = {spec.name: spec for spec in TABLES}
SETTINGS = TableSpec("settings", "", tuple(setting for rule in RULES for setting in rule.settings))
