"""Reads a table's cells as checked numbers, choices and labels.

The hard part is the decimal mark, since 1.234 may be a little over one or a little over a thousand. A cell that can be
read in only one way, such as 2,5, *shows* a mark. A cell that can be read in both follows the nearest evidence: its
own column, then the rest of its table, then the other files with the same separator. With no evidence, a file that
is separated by commas has decimal points, though a cell such as 1,234 raises a question. In any other it is an error.
"""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.support.arrays import Bools, Floats, round_to_12_digits
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import format_amount, format_list, quoted
from fuzzygen.tables import domain
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import NO_DELIMITER, describe_formula_error
from fuzzygen.tables.cells.numbers import DecimalMark, currencies_in, decimal_marks_shown, degrees_in
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import EITHER_SIGN, LARGEST_NUMBER, Field, TableSpec
from fuzzygen.tables.table import DECIMAL_COMMAS, Table
from fuzzygen.tables.vocabulary import keywords, plain

DASHES = ("-", "–", "—")
"""What people type in a cell to say that it has no value."""

_REPORTED = -math.inf  # stands for a cell whose fault has been reported, so that it is not reported again
_LONGEST_CURRENCY = 4  # letters, as in "USD ", which may stand before a minus sign


class ValueReader:
    """A reader of the numbers in tables that were saved together, and so may settle each other's decimal mark.

    A faulty cell is reported to the findings and read as nan, so that one run can list every fault.
    """

    def __init__(self, tables: Iterable[Table], findings: Findings) -> None:
        self._findings = findings
        self._marks_shown = {table: _marks_by_field(table) for table in tables}

    def read(self, table: Table, name: str, field: Field | None = None) -> Floats:
        """Return each record's value of a field, in the model's unit, or the default if the column is absent.

        The cells are checked against `field`, which by default is the table's field of that name.
        """
        field = field or table.spec[name]
        if name not in table.columns:
            return np.broadcast_to(np.float64(field.default), len(table))
        values = self._read_as_typed(table, name, field)
        if name in table.pending_factors:
            values = round_to_12_digits(values * table.pending_factors[name])
            if field.whole:
                values = np.ceil(values)
        if field.whole:
            is_fraction = np.isfinite(values) & (values != np.round(values))
            self._report(table, name, field, "not whole", is_fraction, lambda text: f"is {text}. Write a whole number.")
        return values

    def read_parts(self, table: Table, name: str, parts: Column, field: Field) -> Floats:
        """Return the values of parts that were cut out of a column's cells, such as the two ends of each range."""
        table_of_parts = replace(table, columns={name: parts})
        self._marks_shown[table_of_parts] = self._marks_shown[table] | {name: decimal_marks_shown(parts.readings)}
        return self.read(table_of_parts, name, field)

    def read_one(self, table: Table, name: str, record: int, field: Field) -> float:
        """Return one cell's value, from a column whose records each have a meaning of their own, as settings do."""
        cell = table.columns[name].take(np.array([record]))
        table_of_one = Table(table.spec, table.source, {name: cell}, table.notes)
        self.share(table_of_one, table)
        return float(self._read_as_typed(table_of_one, name, field)[0])

    def add(self, table: Table) -> None:
        """Take in a new table, or a table's new columns. The marks that its old columns showed still count."""
        marks_shown = self._marks_shown.setdefault(table, {})
        marks_shown.update(_marks_by_field(table, skipped=marks_shown))

    def share(self, part: Table, whole: Table) -> None:
        """Let some rows of a table be read with the decimal marks that the whole table shows."""
        self._marks_shown[part] = self._marks_shown[whole]

    def _read_as_typed(self, table: Table, name: str, field: Field) -> Floats:
        """Return each record's checked value, with no factor applied."""
        column = table.columns[name]
        if field.kind == "choice":
            values = np.array([field.choices.get(plain(text), math.nan) for text in column.texts])
        else:
            values = self._distinct_numbers(table, name, field)
        is_reported = values == _REPORTED
        values = np.where(np.isfinite(values), values, math.nan)

        codes_by_fault: dict[str, list[int]] = {}
        for code in np.flatnonzero(np.isnan(values) & ~is_reported).tolist():
            text = column.texts[code]
            value = _value_of_words(field, text)
            if value is None:
                codes_by_fault.setdefault(_kind_of_fault(text), []).append(code)
            else:
                values[code] = value
        for kind, codes in codes_by_fault.items():
            self._report(table, name, field, kind, np.isin(column.codes, codes), lambda text: _unreadable(field, text))

        is_outside = (values < field.least) | ((values > field.greatest) & (values < math.inf))
        self._report(table, name, field, "out of range", is_outside[column.codes], lambda text: _outside(field, text))
        checked: Floats = np.where(is_outside, math.nan, values)[column.codes]
        return checked + 0.0  # turns -0 into 0

    def _distinct_numbers(self, table: Table, name: str, field: Field) -> Floats:
        """Return the number in each distinct cell: nan if it has none, and `_REPORTED` if its mark is at fault."""
        column = table.columns[name]
        shown = self._marks_shown[table][name]
        point, comma = column.finite_readings()
        self._check_one_currency(table, name)
        if len(shown) > 1 and len(table) > 1:
            return self._read_mixed_marks(table, name, field, point, comma)

        is_ambiguous = np.isfinite(point) & np.isfinite(comma) & (point != comma)
        mark = next(iter(shown)) if len(shown) == 1 else self._mark_from_context(table)
        if mark is None and is_ambiguous.any():
            if table.source.delimiter in (",", NO_DELIMITER) and "comma" not in self._marks_in_similar_files(table):
                has_comma = is_ambiguous & (point > comma)
                return comma if self._ask_if_commas_are_decimal(table, name, has_comma) else point
            self._report(table, name, field, "ambiguous number", is_ambiguous[column.codes], _ambiguous)
            return np.where(is_ambiguous, _REPORTED, np.fmax(point, comma))

        uses_commas = mark == "comma"
        if uses_commas and (shown or is_ambiguous.any()) and DECIMAL_COMMAS not in table.notes:
            table.notes.append(DECIMAL_COMMAS)
        return np.where(np.isnan(point) | (is_ambiguous & uses_commas), comma, point)

    def _check_one_currency(self, table: Table, name: str) -> None:
        signs = currencies_in(cell for cell in table.columns[name].cells if isinstance(cell, str))
        if len(signs) > 1:
            source = table.source.name
            message = f"{source}: {name} has both {format_list(signs)}, and nothing is converted. Use one currency."
            self._findings.errors.add(source, "mixed currencies", message)

    def _read_mixed_marks(self, table: Table, name: str, field: Field, point: Floats, comma: Floats) -> Floats:
        """Report the cells that show the rarer of a column's two marks, and read the rest with the commoner."""
        column = table.columns[name]
        shows_point = np.isnan(comma) & ~np.isnan(point)
        shows_comma = np.isnan(point) & ~np.isnan(comma)
        has_more_points = shows_point[column.codes].sum() > shows_comma[column.codes].sum()
        shows_commoner = shows_point if has_more_points else shows_comma
        shows_rarer = shows_comma if has_more_points else shows_point
        example = int(np.flatnonzero(shows_commoner[column.codes])[0])

        def describe(text: str) -> str:
            return (
                f"is {quoted(text)}, but {table.line_or_cell(example, name)} has {quoted(column.text(example))}. "
                "Use one decimal mark in a column."
            )

        self._report(table, name, field, "mixed formats", shows_rarer[column.codes], describe)
        return np.where(shows_rarer, _REPORTED, point if has_more_points else comma)

    def _mark_from_context(self, table: Table) -> DecimalMark | None:
        """Return the one mark that the rest of the table shows, or else the other files with the same separator."""
        in_table = self._marks_in(table)
        if len(in_table) == 1:
            return in_table.pop()
        in_similar_files = self._marks_in_similar_files(table)
        if len(in_similar_files) != 1:
            return None
        mark = in_similar_files.pop()
        if mark == "comma" and table.source.delimiter == ",":
            return None  # in a file separated by commas, 1.234 is too usual for another file to overrule
        return mark

    def _marks_in(self, table: Table) -> set[DecimalMark]:
        return {mark for shown in self._marks_shown[table].values() for mark in shown}

    def _marks_in_similar_files(self, table: Table) -> set[DecimalMark]:
        """Return the marks that are shown by the tables with the same separator, this one included."""
        similar = [other for other in self._marks_shown if other.source.delimiter == table.source.delimiter]
        return {mark for other in similar for mark in self._marks_in(other)}

    def _ask_if_commas_are_decimal(self, table: Table, name: str, has_comma: Bools) -> bool:
        """Ask about the distinct cells such as 1,234, if there are any."""
        column = table.columns[name]
        records = np.flatnonzero(has_comma[column.codes])
        if not len(records):
            return False
        record = int(records[0])
        point, comma = column.readings[column.codes[record]]
        question = Question(
            about="commas in numbers",
            where=table.where(record, name),
            doubt=f"does the comma in {quoted(column.text(record))} mark thousands or decimals?",
            choices={
                "thousands": f"it is {point:.12g}, and others alike",
                "decimals": f"it is {comma:.12g}, and others alike",
            },
            assumed="thousands",
            cure="Write one number in full, such as 1,234.0.",
        )
        return self._findings.ask(question) == "decimals"

    def _report(
        self, table: Table, name: str, field: Field, kind: str, is_faulty: Bools, describe: Callable[[str], str]
    ) -> None:
        """Report some records. `describe` turns a cell's text into the words that follow the field's name."""
        self._findings.errors.add_each(
            table.source.name,
            f"{field.name}: {kind}",
            np.flatnonzero(is_faulty),
            lambda record: f"{table.where(record, name)}: {field.name} {describe(table.columns[name].text(record))}",
        )


def numbers_in(sheet: Sheet, position: int) -> Floats:
    """Return the checked numbers of a column that is no field, with nan for a blank. They may be negative."""
    name = sheet.headings[position] or "the cell"
    any_number = Field(
        name, "number", "", default=math.nan, blank_ok=True, unlimited_ok=True, allowed_range=EITHER_SIGN
    )
    column = sheet.body[position]
    columns = {}
    shows_mark = bool(decimal_marks_shown(column.readings))
    if not shows_mark and len(set(column.both_readings.ravel())) > len(column.cells):
        # Some cell may have two readings, and the other columns of the same source may settle which is meant.
        for other_position, other in enumerate(sheet.body):
            if other.source is column.source and other.is_numeric:
                columns[str(other_position)] = other
    columns[name] = column
    spec = TableSpec("", "", tuple(replace(any_number, name=key) for key in columns))
    table = Table(spec, column.source or sheet.source, columns, sheet.table.notes)
    return ValueReader([table], sheet.findings).read(table, name, any_number)


def check_labels(table: Table, name: str, findings: Findings, *, blank_ok: bool = False) -> Sequence[bool]:
    """Report the labels that are blank or are a formula's error, and return whether each distinct cell is sound."""
    column = table.columns[name]
    is_sound = [(blank_ok or bool(text)) and not describe_formula_error(text) for text in column.texts]

    def describe(record: int) -> str:
        fault = describe_formula_error(column.text(record)) or "is blank. Fill it in."
        return f"{table.where(record, name)}: {name} {fault}"

    findings.errors.add_each(
        table.source.name, f"{name}: no label", np.flatnonzero(~column.per_record(is_sound)), describe
    )
    return is_sound


def _marks_by_field(table: Table, skipped: Collection[str] = ()) -> dict[str, set[DecimalMark]]:
    """Return the decimal marks that are shown by each column that may hold numbers."""
    marks_shown = {}
    for name, column in table.columns.items():
        # An order's number is no figure, and there may be a million different ones.
        if table.spec[name].kind in ("number", "text") and name != domain.ORDER and name not in skipped:
            marks_shown[name] = decimal_marks_shown(column.readings)
    return marks_shown


def _value_of_words(field: Field, text: str) -> float | None:
    """Return the value of a blank, of "unlimited" or of an angle, or None if the field allows no such cell."""
    is_blank = not text or (text in DASHES and field.kind == "choice")
    if field.blank_ok and is_blank:
        return field.default
    if field.unlimited_ok and (plain(text) in keywords("unlimited") or text == "∞"):
        return math.inf
    if field.name in domain.COORDINATES:
        degrees = degrees_in(text)
        if not math.isnan(degrees):
            return degrees
    return None


def _kind_of_fault(text: str) -> str:
    if describe_formula_error(text):
        return "error cell"
    return "not valid" if text else "blank"


def _unreadable(field: Field, text: str) -> str:
    """Return what to say of a cell that has no value."""
    if fault := describe_formula_error(text):
        return fault
    if field.kind == "choice":
        words = list(field.shown_choices)
        if field.blank_ok:
            words.append("nothing")
        return f"is {quoted(text)}. Write {format_list(words, last='or')}."
    if plain(text) in (*domain.RANGE_ENDS, "min", "max"):
        return f'is {quoted(text)}, which looks like a second row of headings. Join the two, as in "Q1 low".'
    expected = 'a number, or "unlimited"' if field.unlimited_ok else "a number (0 for none)"
    if not text:
        return f"is blank. Write {expected}."
    return f"is {quoted(text)}, which is not a number. Write {expected}."


def _outside(field: Field, text: str) -> str:
    """Return what to say of a number outside its field's span."""
    if field.least == 0 and "-" in text[: _LONGEST_CURRENCY + 1]:
        return f"is {text}, which is negative. Write 0 or more."
    if field.name == domain.LATITUDE:
        return f"is {text}. Write a number from -90 to 90, and check that it is not swapped with the longitude."
    if field.least == 0 and field.greatest >= LARGEST_NUMBER:
        return f"is {text}, too large for a solver. Use a larger unit."
    return f"is {text}. Write a number from {format_amount(field.least)} to {format_amount(field.greatest)}."


def _ambiguous(text: str) -> str:
    """Return what to say of a number that has two readings."""
    with_mark = "".join(char for char in text if char.isdigit() or char in ".,")
    without_mark = with_mark.replace(",", "").replace(".", "")
    return (
        f"is {quoted(text)}, which is ambiguous: its mark may separate thousands or decimals. "
        f"Write {without_mark} for the first, or {with_mark}0 for the second."
    )
