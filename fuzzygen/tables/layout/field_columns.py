"""Which column of a sheet is which field."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from fuzzygen.support.wording import listing, quoted
from fuzzygen.tables.cells import units
from fuzzygen.tables.cells.column import count_distinct
from fuzzygen.tables.cells.numbers import is_figure
from fuzzygen.tables.cells.periods import is_year, with_year
from fuzzygen.tables.sheet import Sheet
from fuzzygen.tables.spec import Field, readings
from fuzzygen.tables.vocabulary import marks, mentions, plain


@dataclass
class Claims:
    """The column of each field of a sheet, as far as that is known."""

    sheet: Sheet
    fields: dict[str, int]
    absorbed: set[int] = field(default_factory=set)  # columns that are accounted for, though they are no field
    elsewhere: set[str] = field(default_factory=set)  # fields that a mapping gives in another way
    combines_rows: bool = False  # whether a mapping says what to make of rows with the same labels
    blank_is_a_label: bool = False  # because a mapping renames it
    adds_rows: bool = False  # whether the rows turned out to be order lines
    span: str = ""  # what their dates are to be grouped by

    @property
    def keys(self) -> dict[str, int]:
        """The column of each field that holds labels."""
        return {key.name: self.fields[key.name] for key in self.sheet.table.spec.keys if key.name in self.fields}

    @property
    def given(self) -> set[str]:
        """The fields that come from a column or from the mapping."""
        return self.fields.keys() | self.elsewhere

    def spare(self) -> list[int]:
        """Return the columns that hold something, and that nothing has claimed."""
        taken = {*self.fields.values(), *self.absorbed}
        columns = [column for column in range(len(self.sheet.headings)) if column not in taken]
        return [column for column in columns if self.sheet.headings[column] or not self.sheet.body[column].blank.all()]


def by_headings(
    sheet: Sheet,
    told: Mapping[str, int],
    passed: Collection[int],
    elsewhere: Collection[str],
    known: Mapping[str, Collection[str]] | None = None,
) -> Claims:
    """Claim columns by their headings.

    Those `told` stand, and those `passed` over are not examined. The fields `elsewhere` need no column, and `known`
    holds the labels that other tables declare.
    """
    reader = _HeadingReader(sheet, known or {})
    rivals = reader.rivals({*passed, *told.values()})
    for name, columns in rivals.items():
        if name not in told and name not in elsewhere:
            reader.settle(sheet.table.spec[name], columns)
    return Claims(sheet, reader.fields | dict(told), reader.absorbed, set(elsewhere))


class _HeadingReader:
    """Of two headings for one field, one that is the field's very name wins."""

    def __init__(self, sheet: Sheet, known: Mapping[str, Collection[str]]) -> None:
        self._sheet = sheet
        self._known = known
        self.fields: dict[str, int] = {}
        self.absorbed = self._row_numbers()

    def rivals(self, passed: Collection[int]) -> dict[str, list[int]]:
        """Return, for each field, the columns whose headings name it."""
        sheet = self._sheet
        spec = sheet.table.spec
        headings = {column: text for column, text in enumerate(sheet.headings) if column not in passed}
        meanings = {column: spec.field_for(text) for column, text in headings.items()}
        has_both_ends = {"low", "high"} <= {meaning.name for meaning in meanings.values() if meaning}
        rivals: dict[str, list[int]] = {}
        fallbacks: dict[str, list[int]] = {}
        for column, heading in headings.items():
            usual = spec.field_for(heading, fallbacks=False)
            meaning = meanings[column]
            if plain(heading) in marks("row_labels") and not spec.matrix:
                rivals.setdefault(spec.keys[0].name, []).append(column)
            elif meaning and meaning is not usual and (has_both_ends or meaning.name not in ("low", "high")):
                fallbacks.setdefault(meaning.name, [column])
            elif usual:
                rivals.setdefault(usual.name, []).append(column)
        others = {name: columns[0] for name, columns in (fallbacks | rivals).items()}
        for name, (column,) in fallbacks.items():
            if not self._is_borne_out(spec[name], column, others):
                continue
            own = rivals.setdefault(name, [])
            is_code = len(own) == 1 and spec[name].kind == "label" and mentions(headings[column], "id")
            if not own or (is_code and self._pairs_off(column, own[0]) and self._pairs_off(own[0], column)):
                own.append(column)
        first_key = spec.keys[0]
        codes = [column for column, heading in headings.items() if plain(heading) in marks("id")]
        if codes and first_key.required and self._pairs_off(codes[0], rivals.get(first_key.name, codes)[0]):
            rivals.setdefault(first_key.name, []).append(codes[0])
        return rivals

    def _is_borne_out(self, field: Field, column: int, others: Mapping[str, int]) -> bool:
        """Whether a column holds what its less usual heading suggests. `others` has the column of each field."""
        sheet = self._sheet
        cells = sheet.body[column]
        if field.kind == "place":
            return field.name == "postcode" or not cells.is_numeric
        if field.name in ("low", "high"):
            # Beside a demand, "Min qty" may well be the smallest order.
            return "demand" not in others or not mentions(sheet.headings[column], "min_or_max")
        if field.name not in ("product", "period") or field.required or "order" in others:
            return True
        keys = [
            sheet.body[others[key.name]] for key in sheet.table.spec.keys if key is not field and key.name in others
        ]
        tells_rows_apart = count_distinct(keys, np.ones(len(sheet), bool)) < len(sheet)
        return tells_rows_apart or not cells.labels.isdisjoint(self._known.get(field.name, ()))

    def _row_numbers(self) -> set[int]:
        """As pandas and R write them."""
        sheet = self._sheet
        if len(sheet.headings) < 3 or not re.fullmatch(r"(?i)|#|index|unnamed: ?0", sheet.headings[0]):
            return set()
        first, second = sheet.body[:2]
        numbers = first.both_readings[first.codes, 0]
        names_follow = sheet.table.spec.field_for(sheet.headings[1]) in sheet.table.spec.keys or not any(
            map(is_figure, second.cells[:9])
        )
        if len(numbers) and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all() and names_follow:
            sheet.leave_out_column(0, "row numbers")
            return {0}
        return set()

    def _pairs_off(self, one: int, other: int) -> bool:
        """Whether each label in one column always has the same label beside it in the other."""
        first, second = self._sheet.body[one], self._sheet.body[other]
        return len(np.unique(first.codes * len(second.cells) + second.codes)) == len(first.cells)

    def settle(self, field: Field, columns: list[int]) -> None:
        """Choose a field's column among those whose headings name it."""
        sheet, name = self._sheet, field.name
        literal = [column for column in columns if name.replace("_", "") in readings(sheet.headings[column])[:2]]
        rivals = literal or columns
        if field.kind == "label" and len(columns) == 2:
            rivals = self._with_year(columns, literal) if name == "period" else self._with_code(name, columns, literal)
        elif field.name == "order":
            self.absorbed.update(columns)
            rivals = rivals[:1]
        self.fields[name] = rivals[0]
        if len(rivals) > 1:
            both = listing([quoted(sheet.headings[column]) for column in rivals])
            sheet.error(
                "repeated column", f"{sheet.where(rivals[1])}: {both} each mean {name}. Keep one, or join them."
            )

    def _with_year(self, columns: list[int], literal: list[int]) -> list[int]:
        sheet = self._sheet
        years = [
            column
            for column in columns
            if all(is_year(text) or not text or mentions(text, "total") for text in sheet.body[column].texts)
        ]
        if len(years) != 1 or (literal and len(sheet.body[years[0]].cells) == 1):
            return literal or columns
        (part,) = set(columns) - set(years)
        if any(re.search(r"\d{4}", text) for text in sheet.body[part].texts):
            return [part]
        size = units.read(sheet.headings[part]).below.get("time", 0)
        year = sheet.body[years[0]]
        # A pivot table names each year once.
        year = year.take(np.maximum.accumulate(np.where(year.blank, 0, np.arange(len(year.codes)))))
        sheet.body[part] = sheet.body[part].joined(year, lambda own, year: with_year(own, year, size))
        sheet.headings[part] += f" and {sheet.headings[years[0]]}"
        self.absorbed.add(years[0])
        return [part]

    def _with_code(self, name: str, columns: list[int], literal: list[int]) -> list[int]:
        """Of a name and a code, one is shown, and other tables may use either."""
        sheet = self._sheet
        coded = [column for column in columns if mentions(sheet.headings[column], "id")]
        if len(coded) == 1 or len(literal) == 1:
            shown = literal[0] if len(literal) == 1 else next(column for column in columns if column not in coded)
            (other,) = set(columns) - {shown}
            is_name = mentions(sheet.headings[other], "name") and self._pairs_off(shown, other)
            if is_name or (self._pairs_off(other, shown) and (coded or self._pairs_off(shown, other))):
                if coded and not literal and not self._pairs_off(shown, other):
                    sheet.body[shown] = sheet.body[shown].joined(
                        sheet.body[other], lambda text, code: f"{text} ({code})"
                    )
                sheet.aliases[name] = other
                if mentions(sheet.headings[other], "name"):
                    sheet.table.named.add(name)
                self.absorbed.add(other)
                return [shown]
        return literal or columns
