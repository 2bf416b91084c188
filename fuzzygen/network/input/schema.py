"""The tables of an instance: the keys of those that declare things, with the columns that the rules add."""

from dataclasses import replace

from fuzzygen.network.fields import KEYS, SITE_WORDS, also, required
from fuzzygen.network.kinds import LANE_KINDS
from fuzzygen.network.rules import PARAMETERS, RULES
from fuzzygen.network.rules.demand import DEMAND
from fuzzygen.tables.spec import Field, TableSpec

_FROM, _TO = "from,origin,source,origen,desde", "to,destination,destino,hasta"


def _columns(kind: str, *owners: str) -> list[Field]:
    return [one.field for one in PARAMETERS if one.owner in owners and one.is_read_for(kind) and not one.table]


def _sites(kind: str, synonyms: str) -> TableSpec:
    fields = required(KEYS[kind], SITE_WORDS), KEYS["technology"], *_columns(kind, "facility", "node")
    return TableSpec(f"{kind}s", f"The {kind}s that may open, with a row for each technology.", fields, synonyms)


def _lanes(name: str, synonyms: str) -> TableSpec:
    origin, destination = KEYS[LANE_KINDS[name].origin], KEYS[LANE_KINDS[name].destination]
    technology = replace(KEYS["technology"], note=f"The {origin.name}'s technology.")
    fields = also(origin, _FROM), also(destination, _TO), KEYS["product"], technology, *_columns(name, "lane")
    note, matrix = f"Lanes from a {origin.name} to a {destination.name}.", (origin.name, destination.name, "cost")
    return TableSpec(name, note, fields, f"{name} costs,{name} lanes,{synonyms}", matrix)


TABLES = (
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
