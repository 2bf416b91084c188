"""The tables of an instance. This one list drives the checks, the starter files and the reference page."""

import math
from dataclasses import replace

from fuzzygen.tables.spec import Field, TableSpec

FREE, OPEN, CLOSED = 0, 1, -1


def _choices(**words: tuple[float, str]) -> dict[str, float]:
    return {word: value for name, (value, others) in words.items() for word in (name, *others.split(", "))}


def _also(field: Field, synonyms: str) -> Field:
    return replace(field, synonyms=f"{field.synonyms},{synonyms}")


def _required(field: Field, synonyms: str = "") -> Field:
    return replace(_also(field, synonyms), required=True)


def _optional(name: str, note: str, synonyms: str = "", default: float = 0.0) -> Field:
    return Field(name, "number", note, synonyms, default=default, blank_ok=True, unlimited_ok=default == math.inf)


_PLANT = Field("plant", "label", "The plant's name.", "plants,factory,planta,fabrica")
_WAREHOUSE = Field(
    "warehouse",
    "label",
    "The warehouse's name.",
    "warehouses,DC,depot,distribution center,distribution centre,almacen,bodega,deposito,CD,CEDI,"
    "centro de distribucion",
)
_CUSTOMER = Field(
    "customer", "label", "The customer's name.", "customers,client,store,shop,market,retailer,cliente,punto de venta"
)
_PRODUCT = Field("product", "label", "The product's name.", "products,item,SKU,producto,articulo")
_TECHNOLOGY = Field("technology", "label", "A way to run the site; at most one is chosen.", "tech,tecnologia")
_PERIOD = Field("period", "label", "The period.", "month,week,quarter,year,date,periodo,mes,semana,trimestre,fecha,ano")
_SITE, _FROM, _TO = "site,name,location,sitio,nombre", "from,origin,source,origen,desde", "to,destination,destino,hasta"

_CAPACITY = Field(
    "capacity",
    "number",
    'Hours available in each period, or "unlimited".',
    "cap,max capacity,capacidad,capacidad maxima",
    default=math.inf,
    unlimited_ok=True,
    span=(0, math.inf),
)
_COORDINATES = (
    replace(_optional("latitude", "Degrees north.", "lat,latitud", math.nan), span=(-90, 90)),
    replace(_optional("longitude", "Degrees east.", "lon,lng,long,longitud", math.nan), span=(-180, 180)),
)
_SITE_VALUES = (
    _CAPACITY,
    Field(
        "fixed_cost",
        "number",
        "Paid once if the site opens.",
        "fixed costs,fixed,opening cost,costo fijo,coste fijo,costos fijos,costes fijos",
    ),
    _optional(
        "unit_cost",
        "Added to every lane that leaves the site.",
        "variable cost,handling cost,production cost,cost per unit,costo unitario,coste unitario,costo variable",
    ),
    Field(
        "status",
        "choice",
        '"closed" forbids the row. Of a site\'s rows marked "open", exactly one is chosen.',
        "estado",
        blank_ok=True,
        choices=_choices(
            open=(OPEN, "opened, abierto, abierta"),
            closed=(CLOSED, "shut, cerrado, cerrada"),
            free=(FREE, "candidate, optional, candidato, opcional"),
        ),
        shown_choices=("open", "closed"),
        span=(CLOSED, OPEN),
    ),
    _optional("stretch", "Extra hours in each period: all of them at α = 0, none at α = 1.", "overtime,horas extra"),
    *_COORDINATES,
)
_STORAGE = replace(
    _optional(
        "storage", "The most units in stock at the end of a period.", "storage capacity,almacenamiento", math.inf
    ),
    span=(0, math.inf),
)
_COST = "costs,unit cost,cost per unit,rate,costo,coste,costo unitario,coste unitario"
_LANE_COST = Field("cost", "number", "The cost of moving one unit.", f"{_COST},freight,transport cost,flete", True)
_HOURS = replace(_optional("hours", "Hours of capacity that one unit takes.", "usage,rate,horas,uso", 1), required=True)


def _lanes(name: str, origin: Field, destination: Field, synonyms: str) -> TableSpec:
    technology = replace(_TECHNOLOGY, note=f"The {origin.name}'s technology.")
    fields = (_also(origin, _FROM), _also(destination, _TO), _PRODUCT, technology, _LANE_COST)
    note = f"Lanes from a {origin.name} to a {destination.name}."
    return TableSpec(
        name, note, fields, f"{name} costs,{name} lanes,{synonyms}", (origin.name, destination.name, "cost")
    )


def _capacity_by_period(site: Field, synonyms: str) -> TableSpec:
    fields = (_also(site, _SITE), _TECHNOLOGY, _PERIOD, _required(_CAPACITY))
    note = f"Capacity that replaces the {site.name}'s own in some periods."
    return TableSpec(f"{site.name}_capacity", note, fields, synonyms, wide="capacity")


def _usage(site: str, synonyms: str) -> TableSpec:
    return TableSpec(
        f"{site}_usage", f"How much {site} capacity a unit takes.", (_PRODUCT, _TECHNOLOGY, _HOURS), synonyms
    )


TABLES = (
    TableSpec(
        "plants",
        "The plants that may open, with a row for each technology.",
        (_required(_PLANT, _SITE), _TECHNOLOGY, *_SITE_VALUES),
        "plant,factories,factory,plantas,planta,fabricas",
    ),
    TableSpec(
        "warehouses",
        "The warehouses that may open, with a row for each technology.",
        (_required(_WAREHOUSE, _SITE), _TECHNOLOGY, *_SITE_VALUES, _STORAGE),
        f"{_WAREHOUSE.synonyms},warehouse,DCs,depots,distribution centers,distribution centres,almacenes,bodegas,"
        "depositos,centros de distribucion",
    ),
    TableSpec(
        "periods", "The order of time, where the labels do not show it.", (_required(_PERIOD),), "period,periodos"
    ),
    TableSpec(
        "demand",
        "What each customer may ask for: low and high, or one figure.",
        (
            _required(_CUSTOMER, _SITE),
            _PRODUCT,
            _PERIOD,
            Field("low", "number", "The least demand.", "min,minimum,lower,low demand,min demand,demand low,"
                  "demand min,minimo,minima,bajo,baja,demanda minima,demanda baja"),
            Field("high", "number", "The most demand.", "max,maximum,upper,high demand,max demand,demand high,"
                  "demand max,maximo,maxima,alto,alta,demanda maxima,demanda alta"),
            Field("demand", "number", "Demand known exactly, in place of low and high.",
                  "quantity,qty,units,volume,forecast,demanda,cantidad,unidades"),
        ),
        "demands,forecast,demanda,demandas",
        wide="demand",
    ),
    TableSpec(
        "customers",
        "Facts about customers.",
        (
            _required(_CUSTOMER, _SITE),
            Field(
                "single_source",
                "choice",
                '"yes" if one site must supply everything that the customer gets.',
                "single sourcing,single sourced,fuente unica,proveedor unico",
                blank_ok=True,
                choices=_choices(yes=(1, "y, true, 1, x, si, verdadero"), no=(0, "n, false, 0, falso")),
                shown_choices=("yes", "no"),
            ),
            *_COORDINATES,
        ),
        "customer,clients,stores,clientes,puntos de venta",
    ),
    _lanes("inbound", _PLANT, _WAREHOUSE, "plant to warehouse,entrada,planta almacen,planta bodega"),
    _lanes("outbound", _WAREHOUSE, _CUSTOMER, "warehouse to customer,salida,almacen cliente,bodega cliente"),
    _lanes("direct", _PLANT, _CUSTOMER, "plant to customer,directo,planta cliente"),
    _usage("plant", "factory usage,uso planta,uso plantas,uso de planta"),
    _usage("warehouse", "DC usage,uso almacen,uso almacenes,uso de almacen,uso bodega"),
    TableSpec(
        "holding",
        "The cost of keeping stock.",
        (_WAREHOUSE, _PRODUCT, _required(_optional("cost", "For one unit, for one period.", f"{_COST},holding cost"))),
        "holding cost,holding costs,inventory cost,almacenamiento,costo de inventario,mantenimiento",
    ),
    _capacity_by_period(_PLANT, "plant capacities,factory capacity,capacidad planta,capacidad plantas"),
    _capacity_by_period(_WAREHOUSE, "warehouse capacities,DC capacity,capacidad almacen,capacidad almacenes"),
    TableSpec(
        "initial_stock",
        "Stock on hand before the first period, if the warehouse is open.",
        (_WAREHOUSE, _PRODUCT, _required(_optional("units", "Units on hand.", "quantity,stock,unidades,cantidad"))),
        "opening stock,initial inventory,inventario inicial,stock inicial",
    ),
    TableSpec(
        "settings",
        "Rules for the whole network.",
        (
            Field("setting", "label", "The setting's name.", "name,parameter,key,option,parametro,ajuste", True),
            Field("value", "text", "Its value.", "valor", True),
        ),
        "setting,parameters,options,config,parametros,ajustes,configuracion",
    ),
)  # fmt: skip
TABLE = {spec.name: spec for spec in TABLES}

SETTINGS = TableSpec(
    "settings",
    "",
    (
        _optional("max_plants", "The most plants that may open.", "max factories,max plantas", math.inf),
        _optional(
            "max_warehouses", "The most warehouses that may open.", "max DCs,max almacenes,max bodegas", math.inf
        ),
        _optional("inbound_cost_per_km", "Makes the inbound lanes that no table lists, at this rate.", "", math.nan),
        _optional("outbound_cost_per_km", "Makes the outbound lanes that no table lists, at this rate.", "", math.nan),
        _optional("circuity", "Road distance over great-circle distance.", "", 1),
        _optional("max_outbound_km", "Drops the made outbound lanes that are longer by road.", "", math.inf),
    ),
)
