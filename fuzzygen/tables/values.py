"""A table's cells as checked numbers, choices and labels."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from fuzzygen.support.arrays import Bools, Floats, tidy
from fuzzygen.support.findings import Findings
from fuzzygen.support.questions import Question
from fuzzygen.support.wording import amount, listing, quoted
from fuzzygen.tables.cells.column import Column
from fuzzygen.tables.cells.grid import fault_in
from fuzzygen.tables.cells.numbers import Style, currencies_in, degrees_in, styles_shown
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import Field, TableSpec
from fuzzygen.tables.table import Table
from fuzzygen.tables.vocabulary import marks, plain

DASHES = ("-", "–", "—")


def _styles_of(table: Table, passed: Collection[str] = ()) -> dict[str, set[Style]]:
    """An order's number is no figure, and there may be a million different ones."""
    names = [
        name for name in table.columns if table.spec[name].kind in ("number", "text") and name not in ("order", *passed)
    ]
    return {name: styles_shown(table.columns[name].readings) for name in names}


class Values:
    """Reads the fields of tables that were saved together, and so may settle each other's number format."""

    def __init__(self, tables: Iterable[Table], findings: Findings) -> None:
        self._findings = findings
        self._styles = {table: _styles_of(table) for table in tables}

    def read(self, table: Table, name: str, field: Field | None = None) -> Floats:
        """A value for each record, nan where the cell is at fault."""
        field = field or table.spec[name]
        if name not in table.columns:
            return np.broadcast_to(np.float64(field.default), len(table))
        values = self._read(table, name, field)
        if name in table.pending:
            values = tidy(values * table.pending[name])
            values = np.ceil(values) if field.whole else values
        if field.whole:
            broken = np.isfinite(values) & (values != np.round(values))
            self._report(table, name, field, "not whole", broken, lambda text: f"is {text}. Write a whole number.")
        return values

    def read_parts(self, table: Table, name: str, parts: Column, field: Field) -> Floats:
        """Numbers taken out of a column's cells, as the two ends of each range are."""
        apart = replace(table, columns={name: parts})
        self._styles[apart] = self._styles[table] | {name: styles_shown(parts.readings)}
        return self.read(apart, name, field)

    def add(self, table: Table) -> None:
        """Take in a table's new columns. The formats that its old ones showed still count."""
        known = self._styles.setdefault(table, {})
        known |= _styles_of(table, known)

    def share(self, part: Table, whole: Table) -> None:
        """Some rows of a table are read in the format of them all."""
        self._styles[part] = self._styles[whole]

    def read_one(self, table: Table, name: str, record: int, field: Field) -> float:
        """One cell of a column whose records each have a meaning of their own."""
        alone = Table(table.spec, table.source, {name: table.columns[name].take(np.array([record]))}, table.notes)
        self.share(alone, table)
        return float(self._read(alone, name, field)[0])

    def _read(self, table: Table, name: str, field: Field) -> Floats:
        column = table.columns[name]
        if field.kind == "choice":
            values = np.array([field.choices.get(plain(text), math.nan) for text in column.texts])
        else:
            values = self._numbers(table, name, field)
        doubtful = np.isinf(values) & (values < 0)
        values = np.where(np.isfinite(values), values, math.nan)
        unread = np.flatnonzero(np.isnan(values) & ~doubtful)
        faults: dict[str, list[int]] = {}
        for code in unread.tolist():
            text = column.texts[code]
            if field.blank_ok and (not text or (text in DASHES and field.kind == "choice")):
                values[code] = field.default
            elif field.unlimited_ok and (plain(text) in marks("unlimited") or text == "∞"):
                values[code] = math.inf
            elif field.name in ("latitude", "longitude") and not math.isnan(degrees := degrees_in(text)):
                values[code] = degrees
            else:
                faults.setdefault("error cell" if fault_in(text) else "not valid" if text else "blank", []).append(code)
        for kind, codes in faults.items():
            self._report(table, name, field, kind, np.isin(column.codes, codes), lambda text: _cure(field, text))
        outside = (values < field.span[0]) | ((values > field.span[1]) & (values < math.inf))
        self._report(table, name, field, "out of range", outside[column.codes], lambda text: _range_cure(field, text))
        return np.where(outside, math.nan, values)[column.codes] + 0.0

    def _numbers(self, table: Table, name: str, field: Field) -> Floats:
        """The value of each distinct cell. One that was reported here, for its format, is -inf."""
        column, shown = table.columns[name], self._styles[table][name]
        point, comma = column.both_readings.T
        point, comma = (np.where(np.isinf(values), math.nan, values) for values in (point, comma))
        if len(signs := currencies_in(cell for cell in column.cells if isinstance(cell, str))) > 1:
            message = (
                f"{table.source.name}: {name} has both {listing(signs)}, and nothing is converted. Use one currency."
            )
            self._findings.errors.add(table.source.name, "mixed currencies", message)
        if len(shown) > 1 and len(table) > 1:
            return self._mixed(table, name, field, point, comma)
        twofold = np.isfinite(point) & np.isfinite(comma) & (point != comma)
        style = next(iter(shown)) if len(shown) == 1 else self._style_around(table)
        if style is None and twofold.any():
            if table.source.delimiter in (",", "\x1f") and "comma" not in self._styles_nearby(table):
                return comma if self._has_decimal_commas(table, name, twofold & (point > comma)) else point
            self._report(table, name, field, "ambiguous number", twofold[column.codes], _ambiguity_cure)
            return np.where(twofold, -math.inf, np.fmax(point, comma))
        if style == "comma" and (shown or twofold.any()) and "decimal commas" not in table.notes:
            table.notes.append("decimal commas")
        return np.where(np.isnan(point) | (twofold & (style == "comma")), comma, point)

    def _mixed(self, table: Table, name: str, field: Field, point: Floats, comma: Floats) -> Floats:
        column = table.columns[name]
        groups = [np.isnan(comma) & ~np.isnan(point), np.isnan(point) & ~np.isnan(comma)]
        fewer, more = sorted(groups, key=lambda group: int(group[column.codes].sum()))
        other = int(np.flatnonzero(more[column.codes])[0])
        cure = f"but {table.spot(other, name)} has {quoted(column.text(other))}. Use one decimal mark in a column."
        self._report(
            table, name, field, "mixed formats", fewer[column.codes], lambda text: f"is {quoted(text)}, {cure}"
        )
        return np.where(fewer, -math.inf, point if more is groups[0] else comma)

    def _style_around(self, table: Table) -> Style | None:
        """The style of the rest of the file, or else of the other files with the same separator."""
        in_file: set[Style] = set().union(*self._styles[table].values())
        if len(in_file) == 1:
            return in_file.pop()
        nearby = self._styles_nearby(table)
        # In a file separated by commas, 1.234 is too usual for another file to overrule.
        return nearby.pop() if len(nearby) == 1 and (table.source.delimiter, nearby) != (",", {"comma"}) else None

    def _styles_nearby(self, table: Table) -> set[Style]:
        alike = [styles for other, styles in self._styles.items() if other.source.delimiter == table.source.delimiter]
        return {style for styles in alike for shown in styles.values() for style in shown}

    def _has_decimal_commas(self, table: Table, name: str, grouped: Bools) -> bool:
        """Ask about cells such as 1,234, if nothing else in the files shows the decimal mark."""
        column = table.columns[name]
        records = np.flatnonzero(grouped[column.codes])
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

    def _report(self, table: Table, name: str, field: Field, kind: str, bad: Bools, cure: Callable[[str], str]) -> None:
        self._findings.errors.add_each(
            table.source.name,
            f"{field.name}: {kind}",
            np.flatnonzero(bad),
            lambda record: f"{table.where(record, name)}: {field.name} {cure(table.columns[name].text(record))}",
        )


def numbers_in(sheet: Sheet, position: int) -> Floats:
    """Return the checked numbers of a column that is no field, with nan for a blank. They may be negative."""
    name = sheet.headings[position] or "the cell"
    figure = Field(name, "number", "", default=math.nan, blank_ok=True, unlimited_ok=True, span=(-1e15, 1e15))
    column = sheet.body[position]
    source = column.source or sheet.source
    # The other columns of the same source may settle the decimal mark.
    beside = {
        str(at): other for at, other in enumerate(sheet.body) if other.source is column.source and other.is_numeric
    }
    spec = TableSpec("", "", tuple(replace(figure, name=key) for key in {*beside, name}))
    is_in_doubt = not styles_shown(column.readings) and len(set(column.both_readings.ravel())) > len(column.cells)
    table = Table(spec, source, (beside if is_in_doubt else {}) | {name: column}, sheet.table.notes)
    return Values([table], sheet.findings).read(table, name, figure)


def check_labels(table: Table, name: str, findings: Findings, *, blank_ok: bool = False) -> Sequence[bool]:
    """Report blank and broken keys, and return whether each distinct cell is sound."""
    column = table.columns[name]
    sound = [(blank_ok or bool(text)) and not fault_in(text) for text in column.texts]
    findings.errors.add_each(
        table.source.name,
        f"{name}: no label",
        np.flatnonzero(~column.each(sound)),
        lambda record: (
            f"{table.where(record, name)}: {name} {fault_in(column.text(record)) or 'is blank. Fill it in.'}"
        ),
    )
    return sound


def _cure(field: Field, text: str) -> str:
    if fault := fault_in(text):
        return fault
    if field.kind == "choice":
        words = [*field.shown_choices, *(["nothing"] if field.blank_ok else [])]
        return f"is {quoted(text)}. Write {listing(words, last='or')}."
    if plain(text) in ("low", "high", "min", "max"):
        return f'is {quoted(text)}, which looks like a second row of headings. Join the two, as in "Q1 low".'
    expected = 'a number, or "unlimited"' if field.unlimited_ok else "a number (0 for none)"
    return f"is {quoted(text)}, which is not a number. Write {expected}." if text else f"is blank. Write {expected}."


def _range_cure(field: Field, text: str) -> str:
    if field.span[0] == 0 and "-" in text[:5]:
        return f"is {text}, which is negative. Write 0 or more."
    if field.name == "latitude":
        return f"is {text}. Write a number from -90 to 90, and check that it is not swapped with the longitude."
    if field.span[1] >= 1e15 and field.span[0] == 0:
        return f"is {text}, too large for a solver. Use a larger unit."
    return f"is {text}. Write a number from {amount(field.span[0])} to {amount(field.span[1])}."


def _ambiguity_cure(text: str) -> str:
    digits = "".join(char for char in text if char.isdigit() or char in ".,")
    whole = digits.replace(",", "").replace(".", "")
    return (
        f"is {quoted(text)}, which is ambiguous: its mark may separate thousands or decimals. "
        f"Write {whole} for the first, or {digits}0 for the second."
    )
