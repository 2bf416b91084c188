"""The columns that name things, and shorthands for declaring the others."""

import math
from dataclasses import replace

from fuzzygen.tables.spec import Field

KEYS = {
    field.name: field
    for field in (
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
COST_WORDS = "costs,unit cost,cost per unit,rate,costo,coste,costo unitario,coste unitario"


def also(field: Field, synonyms: str) -> Field:
    return replace(field, synonyms=f"{field.synonyms},{synonyms}")


def required(field: Field, synonyms: str = "") -> Field:
    return replace(also(field, synonyms), required=True)


def optional(name: str, note: str, synonyms: str = "", default: float = 0.0) -> Field:
    """A number whose blank means the default."""
    return Field(name, "number", note, synonyms, default=default, blank_ok=True, unlimited_ok=default == math.inf)


def choices(**words: tuple[float, str]) -> dict[str, float]:
    return {word: value for name, (value, others) in words.items() for word in (name, *others.split(", "))}


def yes_or_no(name: str, note: str, synonyms: str = "") -> Field:
    words = choices(yes=(1, "y, true, 1, x, si, verdadero"), no=(0, "n, false, 0, falso"))
    return Field(name, "choice", note, synonyms, blank_ok=True, choices=words, shown_choices=("yes", "no"))
