"""The columns that name things, and shorthands for declaring the others."""

import math
from dataclasses import replace
from typing import Any

from fuzzygen.network.kinds import NODE_KINDS
from fuzzygen.tables.spec import Field

KEYS = {
    field.name: field
    for field in (
        Field("supplier", "label", "The supplier's name.", "suppliers,vendor,proveedor", advanced=True),
        Field("plant", "label", "The plant's name.", "plants,factory,planta,fabrica"),
        Field(
            "warehouse",
            "label",
            "The warehouse's name.",
            "warehouses,DC,depot,distribution center,distribution centre,almacen,bodega,deposito,CD,CEDI,"
            "centro de distribucion",
        ),
        Field(
            "customer",
            "label",
            "The customer's name.",
            "customers,client,store,shop,market,retailer,cliente,punto de venta",
        ),
        Field("product", "label", "The product's name.", "products,item,SKU,producto,articulo"),
        Field("technology", "label", "A way to run the site; at most one is chosen.", "tech,tecnologia"),
        Field("period", "label", "The period.", "month,week,quarter,year,date,periodo,mes,semana,trimestre,fecha,ano"),
    )
}
SITE_WORDS = "site,name,location,sitio,nombre"
FROM_WORDS, TO_WORDS = "from,origin,source,origen,desde", "to,destination,destino,hasta"
MIN_WORDS = (
    "min,min capacity,minimum capacity,min volume,minimum volume,min quantity,minimum quantity,minimo,capacidad minima"
)
MAX_WORDS = "cap,max,maximum,max capacity,maximum capacity,capacidad,capacidad maxima"
COST_WORDS = "costs,unit cost,cost per unit,rate,costo,coste,costo unitario,coste unitario"


def also(field: Field, synonyms: str) -> Field:
    return replace(field, synonyms=f"{field.synonyms},{synonyms}")


def required(field: Field, synonyms: str = "") -> Field:
    return replace(also(field, synonyms), required=True)


def optional(name: str, note: str, synonyms: str = "", default: float = 0.0) -> Field:
    """A number whose blank means the default."""
    return Field(name, "number", note, synonyms, default=default, blank_ok=True, unlimited_ok=default == math.inf)


def advanced(name: str, note: str, synonyms: str = "", default: float = 0.0, **more: Any) -> Field:
    """An optional number that few networks have."""
    return replace(optional(name, note, synonyms, default), advanced=True, **more)


def choices(**words: tuple[float, str]) -> dict[str, float]:
    return {word: value for name, (value, others) in words.items() for word in (name, *others.split(", "))}


def yes_or_no(name: str, note: str, synonyms: str = "") -> Field:
    words = choices(yes=(1, "y, true, 1, x, si, verdadero"), no=(0, "n, false, 0, falso"))
    return Field(name, "choice", note, synonyms, blank_ok=True, choices=words, shown_choices=("yes", "no"))


def kind_of_place(name: str, note: str, synonyms: str) -> Field:
    """A column that says which kind of node a label is. Its values are positions in NODE_KINDS."""
    others = {
        "supplier": "suppliers, vendor, proveedor",
        "plant": "plants, factory, mill, planta, fabrica",
        "warehouse": "warehouses, dc, depot, distribution center, distribution centre, hub, port, cross dock, "
        "crossdock, terminal, almacen, bodega, deposito, cd, cedi, centro de distribucion, puerto",
        "customer": "customers, client, store, shop, market, retailer, cliente",
    }
    words = choices(**{kind: (position, others[kind]) for position, kind in enumerate(NODE_KINDS)})
    return Field(name, "choice", note, synonyms, False, math.nan, True, choices=words, shown_choices=tuple(NODE_KINDS))
