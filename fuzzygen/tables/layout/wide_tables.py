"""Recognises a wide table, which has a column for each period or product, or several as in "Q1 low" and "Q1 high"."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from fuzzygen.support.wording import fold_label
from fuzzygen.tables import domain
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.periods import looks_like_period
from fuzzygen.tables.layout.field_columns import ColumnAssignment
from fuzzygen.tables.layout.totals import is_summary_heading
from fuzzygen.tables.layout.unused_columns import holds_figures
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import TableSpec, intended_name
from fuzzygen.tables.vocabulary import LONGEST_TEXT

_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_CLOSING_BRACKETS = re.compile(r"\s*[(\[].*?[)\]]$")
_LABEL_THEN_FIELD = re.compile(r"(?P<label>.+?)[\s_(-]+(?P<field>[^\W\d_]+)\)?")
_FIELD_THEN_LABEL = re.compile(r"(?P<field>[^\W\d_]+)[\s_-]+(?P<label>.+)")


class WideTable(NamedTuple):
    """The layout of a wide table."""

    keys: dict[str, int]  # the column of each key that runs down the side
    across: str  # the key that the labels across the top seem to be
    labels: list[str]
    values: dict[str, list[int]]  # for each field of values, the column under each label
    totals: list[int]  # the columns that only sum up the others
    caption: str  # any text that may tell the unit of the values

    @property
    def first_columns(self) -> list[int]:
        """The columns of the first field of values."""
        return next(iter(self.values.values()))


def find(
    assignment: ColumnAssignment,
    usual_value: str,
    fields: Mapping[str, int],
    columns: Sequence[int],
    known: Mapping[str, Collection[str]],
) -> WideTable | None:
    """Return the wide table that some columns of a sheet form, or None unless each field has the same labels.

    `usual_value` is the field that a column holds if its heading is only a label. `fields` are those of the columns
    whose headings name one. Periods are tried first, since any heading could be a product.
    """
    if not columns:
        return None
    sheet = assignment.sheet
    spec = sheet.table.spec
    keys = {name: column for name, column in fields.items() if spec[name].kind == "label"}
    # A first heading that is blank, or that names the values, is a corner. The first key is then below it.
    corner = columns[0]
    has_corner = (not sheet.headings[corner] or corner in fields.values()) and corner not in keys.values()
    first_key = spec.keys[0].name
    if has_corner and first_key not in keys:
        keys = {first_key: corner, **keys}
    totals = [column for column in columns if is_summary_heading(sheet.headings[column], known)]
    top = [column for column in columns if column not in keys.values() and column not in totals]

    across = domain.PERIOD
    columns_by_field = {}
    if domain.PERIOD not in assignment.given:
        columns_by_field = _columns_by_field(sheet, top, usual_value, across, known)
    if not columns_by_field and first_key in keys:
        across = domain.PRODUCT
        columns_by_field = _columns_by_field(sheet, _possible_products(assignment, top), usual_value, across, known)
    if not columns_by_field:
        return None

    labels = list(next(iter(columns_by_field.values())))
    values = {}
    for name, column_of_label in columns_by_field.items():
        if set(column_of_label) != set(labels):
            return None
        values[name] = [column_of_label[label] for label in labels]
    caption = sheet.headings[corner] if has_corner else _units_in_brackets(sheet, [top[0], *list(keys.values())[:1]])
    return WideTable(keys, across, labels, values, totals, caption)


def _possible_products(assignment: ColumnAssignment, columns: Sequence[int]) -> list[int]:
    """Return the columns of figures, if there are several and they could each be a product. Otherwise none."""
    sheet = assignment.sheet
    spec = sheet.table.spec
    if not spec.has(domain.PRODUCT) or domain.PRODUCT in assignment.given:
        return []
    figures = [column for column in columns if holds_figures(sheet, column)]
    if len(figures) < 2 or any(intended_name(sheet.headings[column], spec.fields) for column in figures):
        return []
    return figures


def _columns_by_field(
    sheet: Sheet, columns: Sequence[int], usual_value: str, across: str, known: Mapping[str, Collection[str]]
) -> dict[str, dict[str, int]]:
    """Return for each field of values the column of each label, where the labels are those of the key `across`."""
    columns_by_field: dict[str, dict[str, int]] = {}
    for column in columns:
        label, name = _label_and_field(sheet.headings[column], sheet.table.spec, across, known)
        if not label:
            continue
        column_of_label = columns_by_field.setdefault(name or usual_value, {})
        if label in column_of_label:
            label += " " * column  # the spaces keep it apart here, and it is reported later as a repeated key
        column_of_label[label] = column
    return columns_by_field


def _label_and_field(
    heading: str, spec: TableSpec, across: str, known: Mapping[str, Collection[str]]
) -> tuple[str, str]:
    """Return the label and the field in a heading such as "W1 low" or "low W1". Each is "" if there is none."""

    def is_period(text: str) -> bool:
        if fold_label(text) in known.get(domain.PERIOD, ()):
            return True
        return looks_like_period(text) and not intended_name(text, spec.keys)

    heading = _without_unit(heading[:LONGEST_TEXT])
    is_product = across == domain.PRODUCT
    if not is_product and is_period(heading):
        return heading, ""
    for pattern in _LABEL_THEN_FIELD, _FIELD_THEN_LABEL:
        parts = pattern.fullmatch(heading)
        if parts is None:
            continue
        field = spec.field_for(parts["field"])
        if field and field.kind == "number" and (is_product or is_period(parts["label"])):
            return parts["label"], field.name
    return heading if is_product else "", ""


def _without_unit(heading: str) -> str:
    """Return a heading without its closing brackets, if they hold a unit."""
    brackets = _CLOSING_BRACKETS.search(heading)
    if brackets and units.read(brackets[0]):
        return heading[: brackets.start()]
    return heading


def _units_in_brackets(sheet: Sheet, columns: Sequence[int]) -> str:
    """Return, as one text, the brackets in some columns' headings that hold a unit."""
    brackets = [text for column in columns for text in _BRACKETS.findall(sheet.headings[column])]
    return " ".join(text for text in brackets if units.read(text))
