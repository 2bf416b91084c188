"""The columns that name things, and shorthands for declaring the others."""

import math
from dataclasses import replace
from typing import Any

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.tables.spec import Field
from fuzzygen.tables.vocabulary import choices

KEYS = {
    field.name: field
    for field in (
        Field("supplier", "label", "The supplier's name.", advanced=True),
        Field("plant", "label", "The plant's name."),
        Field("warehouse", "label", "The warehouse's name."),
        Field("customer", "label", "The customer's name."),
        Field("product", "label", "The product's name."),
        Field("technology", "label", "A way to run the site; at most one is chosen."),
        Field("period", "label", "The period."),
    )
}


def required(field: Field) -> Field:
    return replace(field, required=True)


def optional(name: str, note: str, default: float = 0.0) -> Field:
    """A number whose blank means the default."""
    return Field(name, "number", note, default=default, blank_ok=True, unlimited_ok=default == math.inf)


def advanced(name: str, note: str, default: float = 0.0, **more: Any) -> Field:
    """An optional number that few networks have."""
    return replace(optional(name, note, default), advanced=True, **more)


def yes_or_no(name: str, note: str) -> Field:
    return Field(name, "choice", note, blank_ok=True, choices=choices(yes=1, no=0), shown_choices=("yes", "no"))


def kind_of_place(name: str, note: str) -> Field:
    """A column that says which kind of node a label is. Its values are positions in NODE_KINDS."""
    words = choices(**{kind: position for position, kind in enumerate(NODE_KINDS)})
    return Field(name, "choice", note, default=math.nan, blank_ok=True, choices=words, shown_choices=tuple(NODE_KINDS))
