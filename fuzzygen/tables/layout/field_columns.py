"""Decides from the headings which column of a sheet is which field."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from fuzzygen.support.wording import format_list, quoted
from fuzzygen.tables import domain
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.column import Column, count_distinct, last_marked
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.cells.periods import is_year, with_year
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import Field, possible_spellings
from fuzzygen.tables.vocabulary import keywords, mentions, plain

_HEADING_OF_ROW_NUMBERS = re.compile(r"(?i)|#|index|unnamed: ?0")  # it may be blank
_SAMPLE_CELLS = 9  # enough to tell names from figures


@dataclass
class ColumnAssignment:
    """An assignment says which column holds each field, as far as that has been decided.

    Attributes:
        sheet: The sheet whose columns these are.
        fields: The column of each field.
        accounted_for: The columns that are accounted for, though they are no field.
        given_elsewhere: The fields that a mapping gives in another way, such as by a constant.
        combines_rows: Whether a mapping says what to make of rows with the same labels.
        blank_is_a_label: Whether a mapping renames the blank label, so that a row with no label is data.
        adds_rows: Whether the rows turned out to be dated order lines, which are to be added up.
        span: What their dates are to be grouped by, such as "month".
    """

    sheet: Sheet
    fields: dict[str, int]
    accounted_for: set[int] = field(default_factory=set)
    given_elsewhere: set[str] = field(default_factory=set)
    combines_rows: bool = False
    blank_is_a_label: bool = False
    adds_rows: bool = False
    span: str = ""

    @property
    def keys(self) -> dict[str, int]:
        """The column of each field that holds labels."""
        return {key.name: self.fields[key.name] for key in self.sheet.table.spec.keys if key.name in self.fields}

    @property
    def given(self) -> set[str]:
        """The fields that come from a column or from the mapping."""
        return self.fields.keys() | self.given_elsewhere

    def absent_fields(self) -> list[Field]:
        """Return the fields that are not given."""
        given = self.given
        return [field for field in self.sheet.table.spec.fields if field.name not in given]

    def columns_of(self, names: Collection[str]) -> list[int]:
        """Return the columns of those of some fields that have one."""
        return [column for name, column in self.fields.items() if name in names]

    def unassigned_columns(self) -> list[int]:
        """Return the columns that hold something, and that nothing has claimed."""
        taken = {*self.fields.values(), *self.accounted_for}
        columns = range(len(self.sheet.headings))
        return [column for column in columns if column not in taken and self.sheet.is_in_use(column)]


def assign_by_headings(
    sheet: Sheet,
    mapped: Mapping[str, int],
    ignored: Collection[int],
    elsewhere: Collection[str],
    known: Mapping[str, Collection[str]] | None = None,
) -> ColumnAssignment:
    """Give each field the column whose heading names it, and report a field that several columns could be.

    Args:
        sheet: The sheet to examine.
        mapped: The columns that a mapping gives for some fields, which stand whatever their headings say.
        ignored: The columns that are not to be examined.
        elsewhere: The fields that need no column.
        known: The labels that other tables declare.
    """
    assignment = ColumnAssignment(sheet, fields={}, given_elsewhere=set(elsewhere))
    if _starts_with_row_numbers(sheet):
        sheet.leave_out_column(0, "row numbers")
        assignment.accounted_for.add(0)
    skipped = {*ignored, *mapped.values()}
    headings = {column: heading for column, heading in enumerate(sheet.headings) if column not in skipped}
    for name, columns in _candidates(sheet, headings, known or {}).items():
        if name not in mapped and name not in elsewhere:
            assignment.fields[name] = _choose_column(assignment, sheet.table.spec[name], columns)
    assignment.fields.update(mapped)
    return assignment


def _starts_with_row_numbers(sheet: Sheet) -> bool:
    """Return whether the first column only numbers the rows, as pandas and R write it."""
    if len(sheet.headings) < 3 or not _HEADING_OF_ROW_NUMBERS.fullmatch(sheet.headings[0]):
        return False
    spec = sheet.table.spec
    first, second = sheet.body[:2]
    numbers = first.both_readings[first.codes, 0]
    counts_up = len(numbers) > 0 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())
    # Unless names follow, the numbers may be the only labels that the rows have.
    key_follows = spec.field_for(sheet.headings[1]) in spec.keys
    return counts_up and (key_follows or not any(map(is_figure, second.cells[:_SAMPLE_CELLS])))


def _candidates(
    sheet: Sheet, headings: Mapping[int, str], known: Mapping[str, Collection[str]]
) -> dict[str, list[int]]:
    """Return for each field the columns that could be it.

    A fallback, which is a less usual heading, counts only if no column has a usual one, or as the code beside a name.
    """
    spec = sheet.table.spec
    candidates, fallbacks = _usual_and_fallback_columns(sheet, headings)
    likely_columns = fallbacks | {name: columns[0] for name, columns in candidates.items()}
    for name, column in fallbacks.items():
        if not _cells_fit_fallback(sheet, spec[name], column, likely_columns, known):
            continue
        usual = candidates.setdefault(name, [])
        is_code = len(usual) == 1 and spec[name].kind == "label" and mentions(headings[column], "id")
        if not usual or (is_code and _are_one_to_one(sheet.body[column], sheet.body[usual[0]])):
            usual.append(column)

    # A heading that only says "ID" or "Code" belongs to the first key.
    first_key = spec.keys[0]
    codes = [column for column, heading in headings.items() if plain(heading) in keywords("id")]
    if codes and first_key.required:
        names = candidates.get(first_key.name)
        if not names or _determines(sheet.body[codes[0]], sheet.body[names[0]]):
            candidates.setdefault(first_key.name, []).append(codes[0])
    return candidates


def _usual_and_fallback_columns(
    sheet: Sheet, headings: Mapping[int, str]
) -> tuple[dict[str, list[int]], dict[str, int]]:
    """Return for each field the columns with a usual heading for it, and the first column with a fallback."""
    spec = sheet.table.spec
    has_both_ends = spec.fields_named_by(headings.values()).issuperset(domain.RANGE_ENDS)
    usual_columns: dict[str, list[int]] = {}
    fallback_columns: dict[str, int] = {}
    for column, heading in headings.items():
        usual = spec.field_for(heading, fallbacks=False)
        meaning = spec.field_for(heading)
        if plain(heading) in keywords("row_labels") and not spec.matrix:
            usual_columns.setdefault(spec.keys[0].name, []).append(column)
        elif meaning and meaning is not usual and (has_both_ends or meaning.name not in domain.RANGE_ENDS):
            fallback_columns.setdefault(meaning.name, column)
        elif usual:
            usual_columns.setdefault(usual.name, []).append(column)
    return usual_columns, fallback_columns


def _cells_fit_fallback(
    sheet: Sheet, field: Field, column: int, likely_columns: Mapping[str, int], known: Mapping[str, Collection[str]]
) -> bool:
    """Return whether a column holds what its less usual heading suggests, given the likely column of each field."""
    cells = sheet.body[column]
    if field.kind == "place":
        return field.name == domain.POSTCODE or not cells.is_numeric
    if field.name in domain.RANGE_ENDS:
        # Beside a demand, "Min qty" may well be the smallest order.
        return domain.DEMAND not in likely_columns or not mentions(sheet.headings[column], "min_or_max")
    if field.name not in (domain.PRODUCT, domain.PERIOD) or field.required or domain.ORDER in likely_columns:
        return True
    # An optional key is believed if the rows need it to differ, or if another table knows its labels.
    other_keys = [key.name for key in sheet.table.spec.keys if key is not field and key.name in likely_columns]
    other_labels = [sheet.body[likely_columns[name]] for name in other_keys]
    is_needed = count_distinct(other_labels, np.ones(len(sheet), bool)) < len(sheet)
    return is_needed or not cells.labels.isdisjoint(known.get(field.name, ()))


def _determines(first: Column, second: Column) -> bool:
    """Return whether each label in the first column always has the same label beside it in the second."""
    pairs = np.unique(first.codes * len(second.cells) + second.codes)
    return len(pairs) == len(first.cells)


def _are_one_to_one(first: Column, second: Column) -> bool:
    return _determines(first, second) and _determines(second, first)


def _choose_column(assignment: ColumnAssignment, field: Field, columns: list[int]) -> int:
    """Return a field's column among those that could be it, and report a tie.

    Two columns for a key may complete each other. Otherwise a heading that is the field's very name wins.
    """
    sheet = assignment.sheet
    literal = [column for column in columns if _is_literal(sheet.headings[column], field)]
    finalists = literal or columns
    if field.kind == "label" and len(columns) == 2:
        if field.name == domain.PERIOD:
            chosen = _combine_with_year(assignment, columns, literal)
        else:
            chosen = _pair_name_with_code(assignment, field.name, columns, literal)
        if chosen is not None:
            return chosen
    elif field.name == domain.ORDER:
        assignment.accounted_for.update(columns)  # an export may number the order, its line and its invoice
        return finalists[0]
    if len(finalists) > 1:
        headings = format_list([quoted(sheet.headings[column]) for column in finalists])
        message = f"{sheet.where_is_heading(finalists[1])}: {headings} each mean {field.name}. Keep one, or join them."
        sheet.error("repeated column", message)
    return finalists[0]


def _is_literal(heading: str, field: Field) -> bool:
    """Return whether a heading is a field's own name, with nothing else but what is in brackets."""
    return field.name.replace("_", "") in possible_spellings(heading)[:2]


def _combine_with_year(assignment: ColumnAssignment, columns: list[int], literal: list[int]) -> int | None:
    """If one of two columns of periods holds years, join them to the other, and return that. Otherwise None."""
    sheet = assignment.sheet
    year_columns = [column for column in columns if _holds_years(sheet.body[column])]
    if len(year_columns) != 1:
        return None
    (year_column,) = year_columns
    years = sheet.body[year_column]
    if literal and len(years.cells) == 1:
        return None
    (part_column,) = set(columns) - {year_column}
    parts = sheet.body[part_column]
    if any(re.search(r"\d{4}", text) for text in parts.texts):
        return part_column  # it has its years already
    length = units.read(sheet.headings[part_column]).below.get("time", 0)
    years = years.take(last_marked(~years.blank))  # a pivot table names each year once
    sheet.body[part_column] = parts.joined(years, lambda part, year: with_year(part, year, length))
    sheet.headings[part_column] += f" and {sheet.headings[year_column]}"
    assignment.accounted_for.add(year_column)
    return part_column


def _holds_years(column: Column) -> bool:
    return all(is_year(text) or not text or mentions(text, "total") for text in column.texts)


def _pair_name_with_code(assignment: ColumnAssignment, key: str, columns: list[int], literal: list[int]) -> int | None:
    """If two columns for a key are a name and a code, return the one that gives the labels. Otherwise None.

    The other becomes an alias, so that other tables may use either.
    """
    sheet = assignment.sheet
    coded = [column for column in columns if mentions(sheet.headings[column], "id")]
    if len(literal) == 1:
        (label_column,) = literal
    elif len(coded) == 1:
        (label_column,) = set(columns) - set(coded)
    else:
        return None
    (alias_column,) = set(columns) - {label_column}
    labels = sheet.body[label_column]
    aliases = sheet.body[alias_column]

    is_called_name = mentions(sheet.headings[alias_column], "name")
    label_tells_alias = _determines(labels, aliases)
    is_name = is_called_name and label_tells_alias
    if not is_name and not (_determines(aliases, labels) and (coded or label_tells_alias)):
        return None
    if coded and not literal and not label_tells_alias:
        # Two things share a name, and only their codes tell them apart.
        sheet.body[label_column] = labels.joined(aliases, lambda name, code: f"{name} ({code})")
    sheet.aliases[key] = alias_column
    if is_called_name:
        sheet.table.keys_with_names.add(key)
    assignment.accounted_for.add(alias_column)
    return label_column
