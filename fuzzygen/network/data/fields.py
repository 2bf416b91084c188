"""The columns of a network's tables that hold labels, and shorthands with which rules declare other columns."""

import math
from dataclasses import replace
from typing import Any

from fuzzygen.network.data.kinds import NODE_KINDS
from fuzzygen.tables.spec import Field
from fuzzygen.tables.vocabulary import choices

LABEL_FIELDS = {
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
"""The columns that say which thing a row is about, by name."""


def required(field: Field) -> Field:
    """Return the same column as one that its table must have."""
    return replace(field, required=True)


def optional_number(name: str, note: str, default: float = 0.0) -> Field:
    """Return a column of numbers in which a blank means the default. An infinite default allows "unlimited" too."""
    return Field(name, "number", note, default=default, blank_ok=True, unlimited_ok=default == math.inf)


def advanced_number(name: str, note: str, default: float = 0.0, **more: Any) -> Field:
    """Return an optional column of numbers that few networks have. `more` sets other attributes of the column."""
    return replace(optional_number(name, note, default), advanced=True, **more)


def yes_or_no(name: str, note: str) -> Field:
    """Return a column that is read as 1 for "yes", and as 0 for "no" or a blank."""
    return Field(name, "choice", note, blank_ok=True, choices=choices(yes=1, no=0), shown_choices=("yes", "no"))


def kind_of_place(name: str, note: str) -> Field:
    """Return a column that says which kind of node a label is. It is read as a position in `NODE_KINDS`, or nan."""
    words = choices(**{kind: position for position, kind in enumerate(NODE_KINDS)})
    return Field(name, "choice", note, default=math.nan, blank_ok=True, choices=words, shown_choices=tuple(NODE_KINDS))
