"""Judges from the words round an unknown block what its figures are, and whether it is a matrix."""

from fuzzygen.network.input.schema import TABLES
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.grid import text_of
from fuzzygen.tables.layout.blocks import Block
from fuzzygen.tables.vocabulary import hints_at, mentions

SITE_FIELDS = ("fixed_cost", "capacity", "unit_cost")
_MEANINGS = ("result", "fixed_cost", "unit_cost", "km", "capacity", "cost", "demand")  # the most telling first


def meaning_of(*texts: str) -> str:
    """Return the field that the texts suggest, or "result", or nothing. The first text that suggests any decides."""
    for text in texts:
        for meaning in _MEANINGS:
            names_currency = meaning == "cost" and bool(units.read(text).currency)
            if names_currency or hints_at(text, meaning):
                return meaning
    return ""


def is_money(heading: str) -> bool:
    """Return whether a heading seems to be that of a cost."""
    is_cost = meaning_of(heading) in ("fixed_cost", "unit_cost", "cost") or hints_at(heading, "cost")
    return is_cost and not (mentions(heading, "percent") or "%" in heading)


def site_field_for(heading: str) -> str:
    """Return the field that a column of figures in a table of sites seems to be, or nothing."""
    unit = units.read(heading)
    is_of_one_unit = bool(unit.load or unit.below.keys() & {"count", "mass"})
    is_of_one_unit |= bool(units.goods_in(heading)) and (mentions(heading, "per") or "/" in heading)
    if is_money(heading):
        is_variable = is_of_one_unit or hints_at(heading, "unit_cost") or "count" in unit.above
        return "unit_cost" if is_variable and not hints_at(heading, "fixed_cost") else "fixed_cost"
    if hints_at(heading, "minimum") or hints_at(heading, "stock"):
        return ""
    is_quantity = "count" in unit.above or "mass" in unit.above or bool(units.goods_in(heading))
    return "capacity" if hints_at(heading, "capacity") or hints_at(heading, "high") or is_quantity else ""


def unnamed_columns(block: Block) -> list[int]:
    """Return the columns of figures whose headings say nothing of what they hold, and so may be labels."""
    unnamed = []
    for column in block.numeric_columns:
        heading = block.headings[column]
        if heading and not meaning_of(heading) and not any(spec.field_for(heading) for spec in TABLES):
            unnamed.append(column)
    return unnamed


def has_matrix_shape(block: Block) -> bool:
    """Return whether a block has several columns of figures, and at most one column of labels."""
    return len(block.numeric_columns) > 1 and len(block.headings) - len(block.numeric_columns) <= 1


def is_tableau(block: Block) -> bool:
    """Return whether a block is a matrix with demand, or the figures of sites, in one of its last rows."""
    if not has_matrix_shape(block) or len(unnamed_columns(block)) < 2:
        return False
    last_labels = [text_of(cell) for cell in block.cells(0)[-4:]]
    return any(meaning_of(text) in ("demand", *SITE_FIELDS) for text in last_labels)
